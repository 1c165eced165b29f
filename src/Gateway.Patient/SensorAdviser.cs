using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Patient;

/// <summary>Boils what is known of each sensor down to the one thing that the patient should do about it.</summary>
internal sealed class SensorAdviser
{
    private const int LowBatteryPercent = 20, FullMemoryPercent = 90;

    private readonly Dictionary<string, SensorStatus> _signals = [];
    private readonly Dictionary<string, WearStatus> _wear = [];
    private readonly HashSet<string> _turned = [];

    /// <summary>Sensors whose log has been given up. That they were recording when last heard no longer says anything.</summary>
    private readonly HashSet<string> _overdue = [];

    public void Take(object payload)
    {
        switch (payload)
        {
            case SensorStatus signal:
                var fetchedUntil = _signals.GetValueOrDefault(signal.Site)?.Log?.FetchedUntil;
                if (signal.State != SensorStates.Away || signal.Log?.FetchedUntil > (fetchedUntil ?? default(DateTime)))
                    _overdue.Remove(signal.Site);
                _signals[signal.Site] = signal;
                break;
            case WearStatus wear:
                TakeWear(wear);
                break;
            case Alert { Code: UseAlerts.MountingDoubtful, Site: { } site }:
                _turned.Add(site);
                break;
            case Alert { Code: UseAlerts.SensorSilent, Site: { } site }:
                _overdue.Add(site);
                break;
        }
    }

    /// <summary>
    /// The patient says that they have seen to it. Turning a sensor takes too little time to show as a removal.
    /// </summary>
    public void ForgetTurned() => _turned.Clear();

    public SensorCondition ConditionOf(Site site, bool isUsbLogger)
    {
        var (signal, wear) = (_signals.GetValueOrDefault(site.Name()), _wear.GetValueOrDefault(site.Name()));
        var isLow = signal?.BatteryPercent <= LowBatteryPercent;
        var isInReach = signal?.State is SensorStates.Streaming or SensorStates.Recording;
        var (memoryPercent, downloadPercent) =
            (Percent(signal?.Log?.MemoryUsedFraction), Percent(signal?.Log?.DownloadedFraction));
        var condition = signal?.State switch
        {
            null or SensorStates.Connecting => "connecting",
            SensorStates.Faulty => "faulty",
            SensorStates.Away when !isLow && !_overdue.Contains(site.Name()) =>
                memoryPercent >= FullMemoryPercent ? "memory-full" : "away",
            SensorStates.Away when isUsbLogger => "unread",
            _ when !isInReach => isLow ? "flat" : "no-signal",
            _ when wear?.State == WearStates.NotWorn => "not-worn",
            _ when wear?.LooksSwapped == true => "swapped",
            _ when _turned.Contains(site.Name()) => "turned",
            _ => isLow ? "low-battery" : "ok",
        };
        return new(site.Name(), condition, isInReach ? signal!.BatteryPercent : null)
        {
            MemoryPercent = memoryPercent,
            DownloadPercent = downloadPercent,
        };
    }

    private static int? Percent(double? fraction) => fraction is { } known ? (int)Math.Round(100 * known) : null;

    /// <summary>A doubt outlasts a removal and a restart, and then comes without its alert.</summary>
    private void TakeWear(WearStatus wear)
    {
        var wasInDoubt = _wear.GetValueOrDefault(wear.Site)?.MountingInDoubt == true;
        _wear[wear.Site] = wear;
        if (wear.State != WearStates.Worn || (wasInDoubt && !wear.MountingInDoubt)) _turned.Remove(wear.Site);
        else if (wear.MountingInDoubt) _turned.Add(wear.Site);
    }
}
