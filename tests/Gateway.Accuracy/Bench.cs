using Gateway.Measures;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Recorded;
using Gateway.Pipeline.Results;

namespace Gateway.Accuracy;

/// <summary>Runs samples in memory through the product's own stages, for studies and tests.</summary>
internal static class Bench
{
    /// <param name="samples">Each site's samples, with times from zero.</param>
    /// <param name="configure">Changes the context, such as its patient, task or traces.</param>
    /// <param name="measures">The measures to run; all of them by default.</param>
    /// <param name="samplesInBatch">How the input is cut.</param>
    public static CollectedResults Measure(
        IReadOnlyDictionary<Site, IEnumerable<ImuSample>> samples,
        Func<MeasureContext, MeasureContext>? configure = null,
        Func<MeasureContext, IMeasure[]>? measures = null,
        int samplesInBatch = 512)
    {
        var results = new CollectedResults();
        var context = new MeasureContext([.. samples.Keys.Order()], results);
        context = configure?.Invoke(context) ?? context;
        var pipeline =
            new RecordedPipeline(context, (measures ?? AllMeasures.Create)(context)) { SamplesInBatch = samplesInBatch };
        pipeline.RunAsync(site => samples[site], CancellationToken.None).GetAwaiter().GetResult();
        return results;
    }
}

internal sealed class CollectedResults : IResultSink
{
    private readonly List<Result> _all = [];

    public IReadOnlyList<Result> All
    {
        get
        {
            lock (_all) return [.. _all];
        }
    }

    public void Add(Result result)
    {
        lock (_all) _all.Add(result);
    }

    /// <summary>The payloads of one type and kind, in order.</summary>
    public List<T> Of<T>(ResultKind kind = ResultKind.Record) =>
        [.. All.Where(result => result.Kind == kind).Select(result => result.Payload).OfType<T>()];
}
