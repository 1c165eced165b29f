using System.Diagnostics;
using System.Text.Json;
using Gateway.Measures;
using Gateway.Measures.Assessments;
using Gateway.Measures.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Recorded;
using Gateway.Pipeline.Results;
using Activity = Gateway.Simulation.Person.Activity;
using SimulatedPerson = Gateway.Simulation.Person.SimulatedPerson;

namespace Gateway.Benchmarks.Assessments;

/// <summary><c>assessments</c>: what a task costs the measuring thread, on average and at its longest stall.</summary>
internal sealed class AssessmentCost : IWholeRun
{
    private static readonly Site[] Worn = [Site.WristLeft, Site.UpperArmLeft, Site.Sternum];

    public string Name => "assessments";

    public async Task RunAsync(string[] args)
    {
        await ReportAsync(null, Activity.Chores(600));
        await ReportAsync("drinking", Activity.Drink(Side.Left, 20));
        await ReportAsync("reach", Activity.Reach(Side.Left, 20));
        await ReportAsync("random", Activity.FreeMovement(120, Side.Left));
    }

    private static async Task ReportAsync(string? task, Activity activity)
    {
        var person = new SimulatedPerson(new() { Impairment = 0.7 }, Activity.Rest(4), activity);
        var samples = Worn.ToDictionary(site => site, site => person.Samples(site).ToList());
        async Task<Stopwatched> MeasureAsync()
        {
            var context = new MeasureContext(Worn, new ResultFanOut()) { IsLive = true };
            var joints = new JointsMeasure(context);
            var timed = new Stopwatched(new AssessmentMeasure(context, joints));
            await new RecordedPipeline(context, [joints, timed, new Starter(context, task)])
                .RunAsync(site => samples[site], CancellationToken.None);
            return timed;
        }

        // The first run pays for compiling, which the native build does not.
        await MeasureAsync();
        var warm = await MeasureAsync();
        Console.WriteLine(
            $"{task ?? "no task"}: {warm.Total.TotalMicroseconds / warm.Calls:0.00} µs a tick, "
            + $"and {warm.Longest.TotalMilliseconds:0.0} ms at the longest");
    }

    /// <summary>A guided task costs more than a recorded one, since it keeps counting for the patient.</summary>
    private sealed class Starter(MeasureContext context, string? task) : IMeasure
    {
        public void Update(Moment moment)
        {
            if (moment.Tick != Grid.RateHz || task is null) return;
            var request = new StartAssessment { Task = task, Repetitions = task == "random" ? null : 20 };
            var json = JsonSerializer.SerializeToElement(request, AssessmentJson.Default.StartAssessment);
            _ = context.Commands.SubmitAsync(StartAssessment.Command, json, CancellationToken.None);
            context.Commands.RunWaiting();
        }

        public void Finish() { }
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
