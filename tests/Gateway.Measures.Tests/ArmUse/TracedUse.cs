using Gateway.Accuracy;
using Gateway.Measures.ArmUse;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>A run of the arm-use measure with its traces, by file name and column.</summary>
internal sealed record TracedUse(CollectedResults Results, Dictionary<string, Dictionary<string, string[]>> Files)
{
    public static TracedUse Run(Dictionary<Site, IEnumerable<ImuSample>> samples, Func<MeasureContext, MeasureContext> configure)
    {
        using var folder = new TempDirectory();
        CollectedResults results;
        using (var traces = new Traces(folder.Path))
            results = Bench.Measure(samples, context => configure(context) with { Traces = traces }, OnlyArmUse);
        return new(results, Directory.GetFiles(folder.Path).ToDictionary(path => Path.GetFileName(path), SharedData.ReadCells));
    }

    public static IMeasure[] OnlyArmUse(MeasureContext context) => [new ArmUseMeasure(context)];

    /// <summary>A character for each second: 1, 0, or a space for no answer.</summary>
    public string Column(Side side, string name) =>
        string.Concat(Files[$"use-{side.Wrist().Name()}.csv"][name].Select(cell => cell.PadRight(1)));
}
