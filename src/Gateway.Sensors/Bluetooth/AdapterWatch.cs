using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Bluetooth;

internal enum AdapterRemedy
{
    None,
    PowerCycle,
    Alert,
}

/// <summary>Notices when every sensor of an adapter fails together, which is how a stuck controller looks.</summary>
internal sealed class AdapterWatch(SteadyClock clock, LinkSettings settings, ILogger logger)
{
    /// <summary>
    /// A power cycle that did not help is tried again after this many times <see cref="LinkSettings.AllFailing"/>.
    /// </summary>
    private const int CycleAgainAfter = 20;

    private readonly Lock _gate = new();
    private readonly Dictionary<object, (string Adapter, FaultKind? Fault)> _sensors = [];
    private readonly Dictionary<string, Episode> _episodes = [];
    private readonly HashSet<string> _haveStreamed = [];

    public void Streaming(object sensor, string adapter)
    {
        lock (_gate)
        {
            _sensors[sensor] = (adapter, null);
            _episodes.Remove(adapter);
            _haveStreamed.Add(adapter);
        }
    }

    public AdapterRemedy Failed(object sensor, string adapter, FaultKind fault)
    {
        lock (_gate)
        {
            _sensors[sensor] = (adapter, fault);
            var faults = _sensors.Values.Where(other => other.Adapter == adapter).Select(other => other.Fault).ToList();

            // To find a sensor unusable, the adapter had to work.
            if (faults.Exists(other => other is null or FaultKind.Unusable)) return AdapterRemedy.None;
            if (!_episodes.TryGetValue(adapter, out var episode)) _episodes[adapter] = episode = new() { ActedS = clock.NowS };

            // Sensors that a working scan cannot hear are most likely off, or out with the patient. That is no cause for an
            // alert, and for one cycle only if several fell silent together.
            var areAllAway = faults.TrueForAll(other => other == FaultKind.Absent);
            if (areAllAway && (episode.HasCycled || faults.Count == 1 || !_haveStreamed.Contains(adapter)))
                episode.ActedS = clock.NowS;
            return Remedy(episode, adapter, areAllAway);
        }
    }

    public void Forget(object sensor)
    {
        lock (_gate) _sensors.Remove(sensor);
    }

    private AdapterRemedy Remedy(Episode episode, string adapter, bool areAllAway)
    {
        var waits = episode.HasAlerted ? CycleAgainAfter : 1;
        if (clock.NowS - episode.ActedS < waits * settings.AllFailing.TotalSeconds) return AdapterRemedy.None;

        episode.ActedS = clock.NowS;
        if (episode is { HasCycled: true, HasAlerted: false })
        {
            episode.HasAlerted = true;
            SensorLog.AdapterStuck(logger, adapter);
            return AdapterRemedy.Alert;
        }

        if (!episode.HasCycled && !areAllAway) SensorLog.PowerCycle(logger, adapter);
        episode.HasCycled = true;
        return AdapterRemedy.PowerCycle;
    }

    private sealed class Episode
    {
        public double ActedS { get; set; }

        public bool HasCycled { get; set; }

        public bool HasAlerted { get; set; }
    }
}
