using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Stages;
using Gateway.Recordings;

namespace Gateway.Pipeline.Recorded;

/// <summary>
/// Runs recorded samples through the stages as fast as they go. A full channel makes its writer wait; nothing is dropped.
/// </summary>
internal sealed class RecordedPipeline(PipelineContext context, IMeasure[] measures)
{
    // Handing a batch to another thread costs about as much as measuring a hundred samples.
    private const int BatchesInChannel = 4, LargeBatch = 1024;

    private readonly Aligner _aligner = new(context.Sites) { MostTicksInBatch = LargeBatch };
    private readonly Dictionary<Site, (double FirstS, double LastS)> _spans = [];

    /// <summary>It changes only the speed.</summary>
    public int SamplesInBatch { get; init; } = LargeBatch;

    public FaultCounts Counts(Site site) => _aligner.Counts(site);

    /// <summary>From a site's first sample to its last.</summary>
    public double DurationS(Site site) => _spans.TryGetValue(site, out var span) ? span.LastS - span.FirstS : 0;

    /// <param name="samplesOf">
    /// Each site's samples, with times from zero. Each is enumerated once, on a thread of the pool.
    /// </param>
    /// <param name="cancel">Abandons the run.</param>
    public Task RunAsync(Func<Site, IEnumerable<ImuSample>> samplesOf, CancellationToken cancel) =>
        RunAsync(site => SampleRuns.Gather(samplesOf(site), SamplesInBatch), cancel);

    /// <summary>The same from runs of samples, each of which is copied before the next is asked for.</summary>
    public async Task RunAsync(Func<Site, IEnumerable<ArraySegment<ImuSample>>> samplesOf, CancellationToken cancel)
    {
        var inputs = context.Sites.ToDictionary(site => site, _ => Bounded<SampleBatch>());
        var aligned = Bounded<AlignedBatch>();
        var measuring = new MeasuringStage(context, measures);
        await TaskGroup.RunAsync(
            [
                .. inputs.Select(input => (Stage)(stop => ReadAsync(input.Key, samplesOf(input.Key), input.Value, stop))),
                stop => TaskGroup.ThenComplete(AlignAsync(inputs, aligned, stop), aligned.Writer),
                _ => measuring.RunAsync(aligned),
            ],
            cancel);
        cancel.ThrowIfCancellationRequested();
    }

    private static Channel<T> Bounded<T>() =>
        Channel.CreateBounded<T>(new BoundedChannelOptions(BatchesInChannel) { SingleReader = true, SingleWriter = true });

    private async Task ReadAsync(
        Site site, IEnumerable<ArraySegment<ImuSample>> runs, ChannelWriter<SampleBatch> output, CancellationToken stop)
    {
        var (buffer, count) = (new ImuSample[SamplesInBatch], 0);
        foreach (var run in runs)
        {
            for (var rest = run; rest.Count > 0;)
            {
                var taken = Math.Min(rest.Count, buffer.Length - count);
                rest[..taken].CopyTo(buffer, count);
                (rest, count) = (rest[taken..], count + taken);
                if (count < buffer.Length) continue;
                await output.WriteAsync(new SampleBatch(site, buffer), stop);
                count = 0;
            }
        }

        if (count > 0) await output.WriteAsync(new SampleBatch(site, buffer.AsSpan(0, count)), stop);
        await output.WriteAsync(new SampleBatch(site, []), stop);
    }

    /// <summary>Always reads the site that is furthest behind, so that no other site's samples pile up.</summary>
    private async Task AlignAsync(
        Dictionary<Site, Channel<SampleBatch>> inputs, ChannelWriter<AlignedBatch> output, CancellationToken stop)
    {
        while (_aligner.Slowest is (var site, _))
        {
            using (var samples = await inputs[site].Reader.ReadAsync(stop)) Add(site, samples.Samples);
            var endTick = _aligner.Slowest?.Tick ?? _aligner.NewestTick;
            while (_aligner.TryTake(endTick, out var batch)) await output.WriteAsync(batch, stop);
        }
    }

    private void Add(Site site, ReadOnlySpan<ImuSample> samples)
    {
        if (samples.IsEmpty)
        {
            _aligner.StopWaitingFor(site);
            return;
        }

        _spans[site] = (_spans.TryGetValue(site, out var span) ? span.FirstS : samples[0].TimeS, samples[^1].TimeS);
        _aligner.Add(site, samples);
    }
}
