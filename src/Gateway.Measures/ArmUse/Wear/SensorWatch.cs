using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Follows one sensor's wear and mounting, and publishes both.</summary>
internal sealed class SensorWatch
{
    private readonly MeasureContext _context;
    private readonly SecondSummer _summer = new();
    private readonly WearDetector _wear;
    private readonly GapWatch _gaps = new();
    private readonly MountingWatch _mounting;
    private readonly AbsenceWatch _absence;
    private (WearState State, Mounting Mounting, bool IsInDoubt, bool LooksSwapped)? _published;

    public SensorWatch(Site site, MeasureContext context, UseAlerter alerter, SensorMemory memory)
    {
        (Site, _context) = (site, context);
        _wear = new(context.Settings.ArmUse.NotWornAfterMinutes * 60);
        _mounting = new(site, context, alerter, memory);
        _absence = new(site, context, alerter, memory);
    }

    public Site Site { get; }

    /// <summary>The last second, without any measure's answer.</summary>
    public WristSecond Latest { get; private set; }

    public long SinceMovedS => _wear.SinceMovedS;

    public bool? LooksLikeOtherArm => _mounting.LooksLikeOtherArm;

    public SensorMemory Memory => new(Site.Name(), _mounting.Detected, _absence.UnusedS, _absence.Alerted, _mounting.Doubted);

    public void Update(long tick, in SiteReading reading) => _summer.Update(tick, reading);

    /// <summary>True if something changed that a restart must not lose.</summary>
    public bool EndSecond(long second, long othersStillS, bool isWalking)
    {
        var summary = _summer.EndSecond();
        var wear = _wear.Update(summary, othersStillS, isWalking);
        var wasInDoubt = _mounting.IsInDoubt;
        var turnedForS = _mounting.Update(second, summary, wear.State, isWalking);
        Latest = new(wear, summary?.SpreadMps2 ?? 0, turnedForS, _mounting.IsInDoubt, _gaps.Update(summary));
        return _absence.Update(second, wear) || turnedForS > 0 || wasInDoubt != _mounting.IsInDoubt;
    }

    /// <summary>Retains the status, if it has changed.</summary>
    public void Publish(long second, bool looksSwapped)
    {
        var now = (Latest.Wear.State, Mounting: _context.Mountings[Site], _mounting.IsInDoubt, looksSwapped);
        if (now == _published) return;
        _published = now;
        var status = new WearStatus
        {
            Site = Site.Name(),
            Time = _context.Timeline.StampAt(second).Utc,
            State = now.State switch
            {
                WearState.Worn => WearStates.Worn,
                WearState.NotWorn => WearStates.NotWorn,
                _ => WearStates.NoSignal,
            },
            Mounting = now.Mounting.Name,
            MountingSource = _mounting.Source,
            MountingInDoubt = now.IsInDoubt,
            LooksSwapped = looksSwapped,
        };
        _context.Results.Retain(UseTopics.Wear(Site.Name()), status, UseJson.Default.WearStatus);
    }
}
