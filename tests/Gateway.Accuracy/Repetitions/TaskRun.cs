using System.Text.Json;
using Gateway.Measures;
using Gateway.Measures.Assessments;
using Gateway.Measures.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;

namespace Gateway.Accuracy.Repetitions;

/// <summary>Runs a task through the real stages, as <c>analyze</c> does or as a command does.</summary>
internal static class TaskRun
{
    public static CollectedResults Recorded(string task, Dictionary<Site, IEnumerable<ImuSample>> samples) =>
        Bench.Measure(samples, context => context with { RecordedTask = task }, Measures);

    public static CollectedResults Recorded(string task, IEnumerable<ImuSample> wrist) =>
        Recorded(task, new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = wrist });

    public static CollectedResults Guided(string task, int repetitions, IEnumerable<ImuSample> wrist) => Bench.Measure(
        new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = wrist },
        context => context with { IsLive = true },
        context => Starting(context, task, repetitions));

    /// <summary>The measures, and a therapist who starts the task as soon as the right wrist streams.</summary>
    public static IMeasure[] Starting(MeasureContext context, string task, int repetitions) =>
        [.. Measures(context), new Starter(context, $$"""{ "task": "{{task}}", "repetitions": {{repetitions}} }""")];

    /// <summary>With its times in sample time, whenever the assessment began.</summary>
    public static List<Repetition> RepetitionsInSampleTime(CollectedResults results, double fromS = 0) =>
    [
        .. from result in results.All
           where result is { Kind: ResultKind.Record, Payload: Repetition }
           let repetition = (Repetition)result.Payload
           let startS = SampleTimeS(result.Stamp.Utc) - fromS
           select repetition with { StartS = startS, EndS = startS + repetition.EndS - repetition.StartS },
    ];

    public static double SampleTimeS(DateTime utc) => (utc - DateTime.UnixEpoch).TotalSeconds;

    private static IMeasure[] Measures(MeasureContext context) => [new AssessmentMeasure(context, new JointsMeasure(context))];

    private sealed class Starter(MeasureContext context, string request) : IMeasure
    {
        private bool _hasStarted;

        public void Update(Moment moment)
        {
            if (_hasStarted || !moment[Site.WristRight].IsPresent) return;
            _ = context.Commands.SubmitAsync(StartAssessment.Command, JsonElement.Parse(request), CancellationToken.None);
            context.Commands.RunWaiting();
            _hasStarted = true;
        }

        public void Finish() { }
    }
}
