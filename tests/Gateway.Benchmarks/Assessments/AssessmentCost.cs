using System.Diagnostics;
using Gateway.Accuracy;
using Gateway.Motion;
using Gateway.Pipeline.Assessments;
using Gateway.Pipeline.Joints;
using Gateway.Pipeline.Measures;
using Activity = Gateway.Simulation.Person.Activity;
using SimulatedPerson = Gateway.Simulation.Person.SimulatedPerson;

namespace Gateway.Benchmarks.Assessments;

/// <summary><c>assessments</c>: what a task costs the measuring thread, on average and at its longest stall.</summary>
internal sealed class AssessmentCost : IWholeRun
{
    private static readonly Site[] Worn = [Site.WristLeft, Site.UpperArmLeft, Site.Sternum];

    public string Name => "assessments";

    public Task RunAsync(string[] args)
    {
        Report(null, Activity.Chores(600));
        Report("drinking", Activity.Drink(Side.Left, 20));
        Report("reach", Activity.Reach(Side.Left, 20));
        Report("random", Activity.FreeMovement(120, Side.Left));
        return Task.CompletedTask;
    }

    private static void Report(string? task, Activity activity)
    {
        var person = new SimulatedPerson(new() { Impairment = 0.7 }, activity);
        var samples = Worn.ToDictionary(site => site, site => person.Samples(site).ToList().AsEnumerable());
        Stopwatched Run()
        {
            Stopwatched? timed = null;
            Bench.Measure(samples, context => context with { RecordedTask = task }, context =>
            {
                var joints = new JointsMeasure(context);
                return [joints, timed = new(new AssessmentMeasure(context, joints))];
            });
            return timed!;
        }

        // The first run pays for compiling, which the native build does not.
        Run();
        var warm = Run();
        Console.WriteLine(
            $"{task ?? "no task"}: {warm.Total.TotalMicroseconds / warm.Calls:0.00} µs a tick, "
            + $"and {warm.Longest.TotalMilliseconds:0.0} ms at the longest");
    }

    private sealed class Stopwatched(IMeasure measure) : IMeasure
    {
        public TimeSpan Total { get; private set; }

        public TimeSpan Longest { get; private set; }

        public int Calls { get; private set; }

        public void Update(Moment moment)
        {
            var start = Stopwatch.GetTimestamp();
            measure.Update(moment);
            Note(Stopwatch.GetElapsedTime(start));
        }

        public void Finish()
        {
            var start = Stopwatch.GetTimestamp();
            measure.Finish();
            Note(Stopwatch.GetElapsedTime(start));
        }

        private void Note(TimeSpan taken) =>
            (Total, Longest, Calls) = (Total + taken, taken > Longest ? taken : Longest, Calls + 1);
    }
}
