using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Fusion;

namespace Gateway.Pipeline.Stages;

/// <summary>
/// Fuses each aligned tick into a <see cref="Moment"/>, and gives it to every measure. Live and recorded data share it.
/// </summary>
internal sealed class MeasuringStage(PipelineContext context, IMeasure[] measures)
{
    private readonly SiteFusion[] _fusions = [.. context.Sites.Select(site => new SiteFusion(site, context))];
    private readonly Moment _moment = new();
    private long _batches;

    /// <summary>Rises for as long as the stage is alive.</summary>
    public long Progress => Interlocked.Read(ref _batches);

    public async Task RunAsync(ChannelReader<AlignedBatch> batches)
    {
        while (await batches.WaitToReadAsync())
        {
            while (batches.TryRead(out var batch))
            {
                using (batch) Measure(batch);
            }
        }

        foreach (var measure in measures) measure.Finish();
        foreach (var fusion in _fusions) fusion.Finish();
    }

    public void Measure(in AlignedBatch batch)
    {
        for (var tick = 0; tick < batch.Ticks; tick++)
        {
            _moment.Tick = batch.FirstTick + tick;
            for (var site = 0; site < _fusions.Length; site++) _fusions[site].Update(batch[tick, site], _moment);
            foreach (var measure in measures) measure.Update(_moment);
        }

        context.Commands.RunWaiting();
        Interlocked.Increment(ref _batches);
    }
}
