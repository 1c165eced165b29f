using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Stages;
using Gateway.Sensors;

namespace Gateway.Pipeline.Live;

/// <summary>Sources → inbox → align → measure, in real time.</summary>
internal sealed class LivePipeline
{
    // About ten seconds of four sensors in each channel.
    private const int InboxBatches = 2048, AlignedBatches = 100;

    private readonly Channel<SampleBatch?> _inbox =
        Channel.CreateBounded<SampleBatch?>(new BoundedChannelOptions(InboxBatches) { SingleReader = true });

    private readonly SteadyClock _clock;
    private readonly SensorInlet[] _inlets;
    private readonly LiveAligning _aligning;
    private readonly MeasuringStage _measuring;

    private LivePipeline(PipelineContext context, Func<SensorMonitor, MeasuringStage> measuring, SteadyClock clock)
    {
        _clock = clock;

        // The grid starts on a whole second, which the measures count in.
        var aligner = new Aligner(context.Sites, firstTick: (long)clock.NowS * Grid.RateHz);
        _inlets = [.. context.Sites.Select(site => new SensorInlet(site, _inbox, aligner.Counts(site), context, clock))];
        _aligning = new LiveAligning(aligner, _inlets, clock);
        Sensors = new SensorMonitor(_inlets, context, clock);
        _measuring = measuring(Sensors);
    }

    public SensorMonitor Sensors { get; }

    /// <summary>Rises several times a second for as long as every stage is alive, with or without samples.</summary>
    public long Progress => _measuring.Progress;

    /// <param name="context">Its sites are those of the sources.</param>
    /// <param name="measures">Makes the measures, from the context completed with what only the live pipeline knows.</param>
    /// <param name="clock">The clock of the sample times.</param>
    public static LivePipeline Create<TContext>(TContext context, Func<TContext, IMeasure[]> measures, SteadyClock clock)
        where TContext : PipelineContext
    {
        MeasuringStage Measuring(SensorMonitor sensors)
        {
            var live = context with { IsLive = true, BatteryPercent = sensors.BatteryPercent };
            return new(live, measures(live));
        }

        return new(context, Measuring, clock);
    }

    /// <summary>When stopped, it measures what has arrived and closes the open records before it returns.</summary>
    public Task RunAsync(IReadOnlyDictionary<Site, SampleSource> sources, CancellationToken stop)
    {
        var aligned = Channel.CreateBounded<AlignedBatch>(
            new BoundedChannelOptions(AlignedBatches) { SingleReader = true, SingleWriter = true });
        return TaskGroup.RunAsync(
            [
                failed => TaskGroup.ThenComplete(ReceiveAsync(sources, stop, failed), _inbox.Writer),
                failed => TaskGroup.ThenComplete(_aligning.RunAsync(_inbox, aligned, failed), aligned.Writer),
                _ => _measuring.RunAsync(aligned),
            ],
            CancellationToken.None);
    }

    private async Task ReceiveAsync(
        IReadOnlyDictionary<Site, SampleSource> sources, CancellationToken stop, CancellationToken failed)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(stop, failed);
        await TaskGroup.RunAsync(
            [BeatAsync, .. _inlets.Select(inlet => (Stage)(token => sources[inlet.Site](inlet, token)))], either.Token);
    }

    private async Task BeatAsync(CancellationToken stop)
    {
        using var beats = new PeriodicTimer(LiveAligning.Beat, _clock.Time);
        do
        {
            _inbox.Writer.TryWrite(null);
            Sensors.Update();
        }
        while (await beats.WaitForNextTickAsync(stop));
    }
}
