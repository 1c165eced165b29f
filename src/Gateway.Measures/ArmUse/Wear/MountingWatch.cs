using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Acts on what is found of one sensor's mounting: corrects it, doubts it, or trusts it again.</summary>
internal sealed class MountingWatch
{
    private readonly Site _site;
    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly MountingDetector _detector;

    public MountingWatch(Site site, MeasureContext context, UseAlerter alerter, SensorMemory memory)
    {
        (_site, _context, _alerter) = (site, context, alerter);
        _detector = new(site, isAffected: site.Arm() == context.Patient.AffectedSide);
        if (!IsConfigured && Mounting.Parse(memory.DetectedMounting ?? "") is { } detected) context.Mountings[site] = detected;

        // A change of the configuration is someone's answer to the doubt.
        IsInDoubt = memory.DoubtedMounting == InUse;
    }

    /// <summary>It stands through removals and restarts, until the sensor is seen to be right or is corrected.</summary>
    public bool IsInDoubt { get; private set; }

    public bool? LooksLikeOtherArm => _detector.LooksLikeOtherArm;

    /// <summary>One of <see cref="MountingSources"/>.</summary>
    public string Source => IsConfigured ? MountingSources.Configured
        : _context.Mountings[_site] == Mounting.Standard ? MountingSources.Assumed
        : MountingSources.Detected;

    public string? Detected => Source == MountingSources.Detected ? _context.Mountings[_site].Name : null;

    public string? Doubted => IsInDoubt ? InUse : null;

    private bool IsConfigured => _context.Mountings.IsConfigured(_site);

    private string InUse => $"{Source} {_context.Mountings[_site]}";

    /// <summary>Returns the seconds, this one included, that now prove to have been measured turned, or may have been.</summary>
    public int Update(long second, SensorSecond? summary, WearState state, bool isWalking)
    {
        if (state == WearState.NotWorn) _detector.Forget();
        else if (_detector.Update(summary, isWalking) is { } finding) return Take(second, finding);
        return 0;
    }

    private int Take(long second, MountingFinding finding)
    {
        // Only sure evidence ends a doubt, or counts against a configured mounting, at which someone has looked.
        if (!finding.IsSure && (IsConfigured || !finding.IsTurned)) return 0;
        if (!finding.IsTurned)
        {
            IsInDoubt = false;
            return 0;
        }

        var assumed = _context.Mountings[_site];
        if (finding.IsSure && !IsConfigured) Correct(second, assumed, finding);
        else if (!IsInDoubt) Doubt(second, assumed, finding);
        return finding.ForS;
    }

    private void Correct(long second, Mounting assumed, MountingFinding finding)
    {
        var found = finding.Correct(assumed);
        (_context.Mountings[_site], IsInDoubt) = (found, false);
        var news = $"The {_site.Name()} sensor is mounted {found}, not {assumed}. The gateway has corrected for it, and it "
            + $"can stay as it is. The {finding.ForS / 60.0:0.#} min before were measured the wrong way round.";
        _alerter.AboutSensor(second, UseAlerts.MountingCorrected, news, _site);
    }

    private void Doubt(long second, Mounting assumed, MountingFinding finding)
    {
        IsInDoubt = true;
        var (found, cost) = (finding.Correct(assumed), _site.IsWrist() ? "its use is not counted" : "its figures may be wrong");
        var doubt = IsConfigured
            ? $"The {_site.Name()} sensor is configured as {assumed} but looks mounted {found}, so {cost}. Turn it round, or "
                + "change or remove its Mounting in the configuration."
            : $"The {_site.Name()} sensor may be on backwards, so {cost}. Look at it: turn it round, or if it is right, "
                + $"configure its Mounting as {assumed}.";
        _alerter.AboutSensor(second, UseAlerts.MountingDoubtful, doubt, _site);
    }
}
