using Gateway.Motion;
using Gateway.Pipeline.Stages;

namespace Gateway.Pipeline.Late;

/// <summary>
/// Runs stored samples through the stages on the caller's thread alone, so that the pool and the other cores stay the live
/// pipeline's.
/// </summary>
internal static class LatePipeline
{
    /// <param name="context">The sites and settings.</param>
    /// <param name="measure">Is given every moment, and then finished.</param>
    /// <param name="batchesOf">Each site's samples, with times from zero. A batch is not used once the next is asked for.</param>
    /// <param name="cancel">Abandons the run.</param>
    public static void Run(
        PipelineContext context, IMeasure measure, Func<Site, IEnumerable<ReadOnlyMemory<ImuSample>>> batchesOf,
        CancellationToken cancel)
    {
        var (aligner, measuring) = (new Aligner(context.Sites), new MeasuringStage(context, [measure]));
        var inputs = context.Sites.ToDictionary(site => site, site => batchesOf(site).GetEnumerator());
        try
        {
            while (aligner.Slowest is (var site, _))
            {
                if (inputs[site].MoveNext()) aligner.Add(site, inputs[site].Current.Span);
                else aligner.StopWaitingFor(site);

                var endTick = aligner.Slowest?.Tick ?? aligner.NewestTick;
                while (aligner.TryTake(endTick, out var batch))
                {
                    using (batch) measuring.Measure(batch);
                    cancel.ThrowIfCancellationRequested();
                }
            }
        }
        finally
        {
            foreach (var input in inputs.Values) input.Dispose();
        }

        measure.Finish();
    }
}
