using Gateway.Motion.Inertial;

namespace Gateway.Motion.Orientation;

/// <summary>
/// The turn about the vertical from a level frame to east-north-up. A one-state Kalman filter lets the field pull it quickly
/// while the gyroscope is little known, and over minutes once it is known well, since indoors north varies from place to place.
/// </summary>
internal sealed class MagneticHeading
{
    private const double IntervalS = InertialTracker.IntervalTicks * Grid.StepS;

    // Standard deviations over one second: of the field's direction, and of the drift as a floor and a share of the turning.
    private const double FieldNoiseRad = 0.5, DriftRad = 7e-4, DriftShare = 0.002;

    /// <summary>An error of bias, or of tilt, is not noise: it lasts about this long.</summary>
    private const double BiasErrorLastsS = 30, TiltErrorLastsS = 10;

    private const double UnknownRad2 = 10, MovingRadps = 0.35;

    /// <summary>An undisturbed field that keeps disagreeing means that the gyroscope drifts more than was thought.</summary>
    private const double LastingS = 10, LastingErrorSharePerS = 0.05;

    /// <summary>After this much movement without a usable field, north is no longer claimed.</summary>
    private const double MostUnaidedS = 120;

    private readonly FieldReference _reference = new();
    private double _varianceRad2 = UnknownRad2, _lastingErrorRad, _unaidedS;

    public bool HasStarted { get; private set; }

    public bool IsTrusted => HasStarted && _unaidedS < MostUnaidedS;

    /// <summary>Continuous, so it is not kept within ±π.</summary>
    public double TurnRad { get; private set; }

    public void Start(Vec3 levelField) => (TurnRad, HasStarted) = (Earth.TurnToNorthRad(levelField), true);

    /// <param name="levelField">The mean over the interval that the tracker has just closed; null if it had none.</param>
    /// <param name="tracker">Says how far the gyroscope and the tilt can be trusted.</param>
    public void Update(Vec3? levelField, InertialTracker tracker)
    {
        var squaredRate = tracker.Liveliness.SquaredRateRad2ps2;
        var movingS = squaredRate > MovingRadps * MovingRadps ? IntervalS : 0;
        _unaidedS += movingS;
        _varianceRad2 += IntervalS * (DriftRad * DriftRad + (DriftShare * DriftShare + tracker.ScaleVariance) * squaredRate
            + tracker.HeadingDriftVarianceRad2ps2 * BiasErrorLastsS);
        if (levelField is not { } field) return;

        var verdict = _reference.Judge(field, IntervalS, movingS);
        if (verdict == FieldVerdict.Disturbed) return;
        if (verdict == FieldVerdict.FirstWasDisturbed || !IsTrusted) _varianceRad2 = UnknownRad2;
        _unaidedS = 0;
        PullTowards(field, tracker.TiltVarianceRad2);
    }

    private void PullTowards(Vec3 field, double tiltVarianceRad2)
    {
        var errorRad = Earth.Wrap(Earth.TurnToNorthRad(field) - TurnRad);
        _lastingErrorRad += (errorRad - _lastingErrorRad) * IntervalS / LastingS;
        _varianceRad2 += _lastingErrorRad * _lastingErrorRad * LastingErrorSharePerS * IntervalS;

        // The steeper the field dips, the more an error of tilt swings its level part.
        var steepness = field.LengthSquared / (field.X * field.X + field.Y * field.Y);
        var noiseRad2 = (FieldNoiseRad * FieldNoiseRad + tiltVarianceRad2 * steepness * TiltErrorLastsS) / IntervalS;
        if (!double.IsFinite(noiseRad2)) return;

        var gain = _varianceRad2 / (_varianceRad2 + noiseRad2);
        (TurnRad, _varianceRad2) = (TurnRad + gain * errorRad, _varianceRad2 * (1 - gain));
    }
}
