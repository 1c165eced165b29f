using System.CommandLine;
using Gateway.Learning.Impairment;
using Gateway.Studies.Impairment;

namespace Gateway.Worker.CommandLine;

internal static class EvaluateImpairmentCommand
{
    public static Command Create()
    {
        var inputs = new CohortInputs();
        var shuffle = new Option<int?>("--shuffle")
        {
            Description = "Deal the scores out at random first. The result should then be no better than the mean.",
            HelpName = "SEED",
        };
        var command = new Command("impairment", "Measure how well Fugl-Meyer scores are estimated for people left out.")
        {
            inputs.Records, inputs.Scores, shuffle,
        };
        command.SetAction((parsed, cancel) => Task.Run(() => Evaluate(inputs, parsed, parsed.GetValue(shuffle), cancel), cancel));
        return command;
    }

    private static void Evaluate(CohortInputs inputs, ParseResult parsed, int? shuffleSeed, CancellationToken cancel)
    {
        var cohort = inputs.Read(parsed);
        if (shuffleSeed is { } seed) cohort = cohort.Shuffled(seed);
        var report = new ImpairmentReport(cohort, parsed.InvocationConfiguration.Output, parsed.InvocationConfiguration.Error);
        var estimates = new ImpairmentTraining(cohort.Assessments, report.Progress, cancel).LeaveEachPersonOut(cancel);
        report.WriteEstimates(estimates);
        report.WriteFigures(estimates);
        BenchmarkComparison.Write(estimates, cohort, parsed.InvocationConfiguration.Output, cancel);
    }
}
