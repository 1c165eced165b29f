using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Follows one sensor's wear and mounting, corrects the mounting, and publishes both.</summary>
internal sealed class SensorWatch
{
    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly SecondSummer _summer = new();
    private readonly WearDetector _wear;
    private readonly MountingDetector _mounting;
    private readonly AbsenceWatch _absence;
    private (WearState State, Mounting Mounting, bool LooksSwapped)? _published;
    private bool _isDetected, _isDoubted;

    public SensorWatch(Site site, MeasureContext context, UseAlerter alerter, SensorMemory memory)
    {
        (Site, _context, _alerter) = (site, context, alerter);
        _wear = new(context.Settings.ArmUse.NotWornAfterMinutes * 60);
        _mounting = new(site, isAffected: site.Arm() == context.Patient.AffectedSide);
        _absence = new(site, context, alerter, memory);
        if (!context.Mountings.IsConfigured(site) && Mounting.Parse(memory.DetectedMounting ?? "") is { } detected)
            (context.Mountings[site], _isDetected) = (detected, true);
    }

    public Site Site { get; }

    /// <summary>The last second, without any measure's answer.</summary>
    public WristSecond Latest { get; private set; }

    public long SinceMovedS => _wear.SinceMovedS;

    public bool? LooksLikeOtherArm => _mounting.LooksLikeOtherArm;

    public SensorMemory Memory =>
        new(Site.Name(), _isDetected ? _context.Mountings[Site].Name : null, _absence.UnusedS, _absence.Alerted);

    public void Update(in SiteReading reading)
    {
        if (reading.IsPresent) _summer.Add(reading.Sample);
    }

    /// <summary>True if something changed that a restart must not lose.</summary>
    public bool EndSecond(long second, long othersStillS, bool isWalking)
    {
        var summary = _summer.EndSecond();
        var wear = _wear.Update(summary, othersStillS, isWalking);
        var turnedForS = 0;
        if (wear.State == WearState.NotWorn || _wear.IsInLongGap) _mounting.Forget();
        else if (_mounting.Update(summary, isWalking) is { } turned) turnedForS = Correct(second, turned);

        Latest = new(wear, summary?.SpreadMps2 ?? 0, turnedForS);
        return _absence.Update(second, wear) || turnedForS > 0;
    }

    /// <summary>Retains the status, if it has changed.</summary>
    public void Publish(long second, bool looksSwapped)
    {
        var now = (Latest.Wear.State, Mounting: _context.Mountings[Site], looksSwapped);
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
            MountingSource = _context.Mountings.IsConfigured(Site) ? MountingSources.Configured
                : _isDetected ? MountingSources.Detected
                : MountingSources.Assumed,
            LooksSwapped = looksSwapped,
        };
        _context.Results.Retain(UseTopics.Wear(Site.Name()), status, UseJson.Default.WearStatus);
    }

    /// <summary>Returns the seconds that were measured wrongly; none if the mounting is configured, and so stands.</summary>
    private int Correct(long second, TurnedSensor turned)
    {
        var (assumed, isConfigured) = (_context.Mountings[Site], _context.Mountings.IsConfigured(Site));
        var found = turned.Correct(assumed);
        if (isConfigured)
        {
            var doubt = $"The {Site.Name()} sensor is configured as {assumed} but looks mounted {found}, so its figures "
                + "may be wrong. Turn it round, or change or remove its Mounting in the configuration.";
            if (!_isDoubted) _alerter.AboutSensor(second, UseAlerts.MountingDoubtful, doubt, Site);
            _isDoubted = true;
            return 0;
        }

        (_context.Mountings[Site], _isDetected) = (found, found != Mounting.Standard);
        var news = $"The {Site.Name()} sensor is mounted {found}, not {assumed}. The gateway has corrected for it, and it "
            + $"can stay as it is. The {turned.ForS / 60.0:0.#} min before were measured the wrong way round.";
        _alerter.AboutSensor(second, UseAlerts.MountingCorrected, news, Site);
        return turned.ForS;
    }
}
