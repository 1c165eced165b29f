using Gateway.Messages;
using Gateway.Motion;
using Gateway.Sensors;

namespace Gateway.Pipeline.Live;

/// <summary>How all the sensors are doing.</summary>
internal sealed class SensorMonitor(IReadOnlyList<SensorInlet> inlets, PipelineContext context, SteadyClock clock)
{
    private readonly SignalWatch[] _watches = [.. inlets.Select(inlet => new SignalWatch(inlet, context))];

    /// <summary>The statuses last published.</summary>
    public IEnumerable<SensorStatus> Statuses => _watches.Select(watch => watch.Published).OfType<SensorStatus>();

    public long DroppedSamples => inlets.Sum(inlet => inlet.Counts.Snapshot().Dropped);

    public SensorCondition? ConditionOf(Site site) => inlets.FirstOrDefault(inlet => inlet.Site == site)?.Condition;

    public int? BatteryPercent(Site site) => ConditionOf(site)?.BatteryPercent;

    public void Update()
    {
        foreach (var watch in _watches) watch.Update(clock.NowS);
    }
}
