namespace Gateway.Motion.ArmUse;

/// <summary>
/// The settings of <see cref="Gmac"/> that were chosen on labelled recordings. Both arms have the same. A change makes it
/// another measure, which needs another name.
/// </summary>
internal sealed record GmacSettings
{
    /// <summary>The pitch above which the forearm counts as raised, until it is lowered.</summary>
    public double RaisedAboveDeg { get; init; } = 5;

    /// <summary>The shake above which a raised forearm is at work.</summary>
    public double WorkingShakeMps2 { get; init; } = 0.6;

    /// <summary>The shift above which a smooth movement counts, however slow it is.</summary>
    public double SmoothShiftMps2 { get; init; } = 0.4;

    /// <summary>A movement is smooth if its shift is this many times its shake.</summary>
    public double SmoothRatio { get; init; } = 3;

    /// <summary>The windows for which use lasts after a movement.</summary>
    public int HoldWindows { get; init; } = 2;
}

/// <summary>
/// The default measure: an arm is in use while its forearm is raised and at work, or moves smoothly without hanging. It is
/// GMAC's idea (Balasubramanian 2024) for a day that is mostly rest. Causal, and needs only the accelerometer.
/// </summary>
internal sealed class Gmac(GmacSettings settings)
{
    /// <summary>As published.</summary>
    private const double LoweredBelowDeg = -30;

    /// <summary>A hand that is held up, as with a telephone, shakes less than one that works at a table.</summary>
    private const double HeldUpAboveDeg = 25, HeldUpShakeMps2 = 0.4;

    /// <summary>
    /// Of its shake, a tremor of 2.5 Hz or more leaves at most 0.55 in the windows' means, and 0.23 in those of half seconds.
    /// Wiping at 2 Hz passes the first limit, and work with a slower part the second.
    /// </summary>
    private const double MostTremorShift = 0.6, MostTremorSlowShift = 0.25;

    /// <summary>Above what the noise of a coarse sensor, up to 0.45 m/s² at 30 Hz, leaves in the windows' means.</summary>
    private const double LeastShiftMps2 = 0.2;

    /// <summary>A turn of 2 °/s. Below it, a smooth movement of the last seconds has ended.</summary>
    private const double GoingOnMps2 = 0.1;

    private bool _isRaised, _isInGap;
    private int _heldWindows, _windows, _windowsInUse;

    /// <summary>Takes each window. A gap says nothing either way, so it passes as a single window.</summary>
    public void Update(ForearmMovement? movement)
    {
        if (_heldWindows > 0 && !(movement is null && _isInGap)) _heldWindows--;
        _isInGap = movement is null;
        if (movement is not { } now) return;

        _isRaised = now.PitchDeg > (_isRaised ? LoweredBelowDeg : settings.RaisedAboveDeg);
        if (now.PitchDeg <= LoweredBelowDeg) _heldWindows = 0;
        else if ((_isRaised && IsAtWork(now)) || MovesSmoothly(now)) _heldWindows = 1 + settings.HoldWindows;
        _windows++;
        if (_heldWindows > 0) _windowsInUse++;
    }

    /// <summary>Whether most of the second's windows were use; null if it had none.</summary>
    public bool? EndSecond()
    {
        bool? inUse = _windows == 0 ? null : 2 * _windowsInUse > _windows;
        (_windows, _windowsInUse) = (0, 0);
        return inUse;
    }

    private bool IsAtWork(in ForearmMovement now) =>
        now.ShakeMps2 > (now.PitchDeg > HeldUpAboveDeg ? HeldUpShakeMps2 : settings.WorkingShakeMps2)
        && now.ShiftMps2 > LeastShiftMps2
        && (now.ShiftMps2 > MostTremorShift * now.RecentShakeMps2
            || now.SlowShiftMps2 > MostTremorSlowShift * now.RecentShakeMps2);

    private bool MovesSmoothly(in ForearmMovement now) =>
        now.ShiftMps2 > Math.Max(settings.SmoothShiftMps2, settings.SmoothRatio * now.RecentShakeMps2)
        && now.LatestShiftMps2 > GoingOnMps2;
}
