using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Stages;
using Gateway.Sensors;

namespace Gateway.Pipeline.Live;

/// <summary>Feeds one site's inlet until it is stopped or has no more to give.</summary>
internal delegate Task SampleSource(SensorInlet inlet, CancellationToken stop);

/// <summary>Where one site's samples enter the live pipeline. When it is full, a sensor drops and counts; a file waits.</summary>
internal sealed class SensorInlet(
    Site site, ChannelWriter<SampleBatch?> inbox, FaultCounts counts, PipelineContext context, SteadyClock clock)
    : ISensorListener
{
    private volatile SensorCondition _condition = new(LinkState.Connecting);
    private volatile bool _isReplaying;

    public Site Site => site;

    public FaultCounts Counts => counts;

    public SensorCondition Condition => _condition;

    /// <summary>A file is never late, only slow, so the other sites wait for it.</summary>
    public bool IsReplaying
    {
        get => _isReplaying;
        set => _isReplaying = value;
    }

    public void OnSamples(ReadOnlySpan<ImuSample> samples)
    {
        if (samples.IsEmpty) return;
        var batch = new SampleBatch(site, samples);
        if (inbox.TryWrite(batch)) return;
        batch.Dispose();
        counts.Drop(samples.Length);
    }

    /// <summary>An empty span says that the recording has ended.</summary>
    public ValueTask ReplayAsync(ReadOnlySpan<ImuSample> samples, CancellationToken stop) =>
        inbox.WriteAsync(new SampleBatch(site, samples), stop);

    public void OnCondition(SensorCondition condition) => _condition = condition;

    public void OnAlert(string code, string message) =>
        context.Results.Alert(context.Timeline.StampAt(clock.NowS), code, message, site);
}
