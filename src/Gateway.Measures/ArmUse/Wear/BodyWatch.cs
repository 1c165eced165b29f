using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Watches all the sensors together: which are worn, which way round, and whether the person walks.</summary>
internal sealed class BodyWatch
{
    private const int KeepEveryS = 600;

    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly SensorWatch[] _sensors, _wrists;
    private readonly SensorWatch? _sternum;
    private readonly WalkingDetector _walking = new();

    public BodyWatch(MeasureContext context, UseAlerter alerter)
    {
        var memory = context.History.Kept(WearMemory.Name, WearMemoryJson.Default.WearMemory);
        if (memory?.Version > WearMemory.NewestVersion)
            throw new BadInputException("The journal's wear state was written by a newer release. Update rehab-gateway.");

        SensorMemory Remembered(Site site) =>
            memory?.Sensors.FirstOrDefault(sensor => sensor.Site == site.Name()) ?? new(site.Name());
        (_context, _alerter, LooksSwapped) = (context, alerter, memory?.LooksSwapped ?? false);
        _sensors = [.. context.Sites.Select(site => new SensorWatch(site, context, alerter, Remembered(site)))];
        _wrists = Array.FindAll(_sensors, sensor => sensor.Site.IsWrist());
        _sternum = Array.Find(_sensors, sensor => sensor.Site == Site.Sternum);
    }

    public bool LooksSwapped { get; private set; }

    /// <summary>In the last second. Null unless the sternum's sensor was worn.</summary>
    public bool? IsWalking => _sternum?.Latest.Wear.State == WearState.Worn ? _walking.IsWalking : null;

    /// <summary>The last second of a wrist, which has no signal if it has no sensor.</summary>
    public WristSecond Wrist(Side side)
    {
        foreach (var wrist in _wrists)
        {
            if (wrist.Site == side.Wrist()) return wrist.Latest;
        }

        return default;
    }

    public void Update(Moment moment)
    {
        foreach (var sensor in _sensors) sensor.Update(moment.Tick, moment[sensor.Site]);
        ref readonly var sternum = ref moment[Site.Sternum];
        if (sternum.IsPresent) _walking.Update(moment.TimeS, sternum);
    }

    public void EndSecond(long second)
    {
        // The sternum goes first, since whether it is worn says whether its steps can be believed.
        var mustKeep = _sternum?.EndSecond(second, OthersStillS(_sternum), _walking.IsWalking) ?? false;
        foreach (var sensor in _sensors)
        {
            if (sensor != _sternum) mustKeep |= sensor.EndSecond(second, OthersStillS(sensor), IsWalking == true);
        }

        mustKeep |= NoticeSwap(second);
        foreach (var sensor in _sensors) sensor.Publish(second, LooksSwapped && sensor.Site.IsWrist());
        if (mustKeep || second % KeepEveryS == 0) Keep();
    }

    public void Finish() => Keep();

    private long OthersStillS(SensorWatch sensor)
    {
        var leastS = long.MaxValue;
        foreach (var other in _sensors) leastS = other == sensor ? leastS : Math.Min(leastS, other.SinceMovedS);
        return leastS;
    }

    /// <summary>
    /// One wrist's word is enough if the other does not deny it, since a weak arm may give no evidence. True on a change.
    /// </summary>
    private bool NoticeSwap(long second)
    {
        var isDenied = Array.Exists(_wrists, wrist => wrist.LooksLikeOtherArm == false);
        var changes = LooksSwapped ? isDenied : !isDenied && Array.Exists(_wrists, wrist => wrist.LooksLikeOtherArm == true);
        if (!changes) return false;

        LooksSwapped = !LooksSwapped;
        if (!LooksSwapped) return true;
        var (finding, site) = _wrists is [var only]
            ? ($"The {only.Site.Name()} sensor looks as if it is on the other arm.", only.Site)
            : ("The wrist sensors look swapped between left and right.", (Site?)null);
        _alerter.AboutSensor(
            second, UseAlerts.SidesSwapped, finding + " Check the labels; the figures are not corrected for it.", site);
        return true;
    }

    private void Keep()
    {
        if (!_context.IsLive && !_context.IsLate) return;
        var memory = new WearMemory(WearMemory.NewestVersion, [.. _sensors.Select(sensor => sensor.Memory)], LooksSwapped);
        _context.KeepAmended(WearMemory.Name, memory, WearMemoryJson.Default.WearMemory);
    }
}
