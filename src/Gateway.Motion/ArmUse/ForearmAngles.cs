namespace Gateway.Motion.ArmUse;

/// <summary>What the forearm's yaw and pitch say about one second.</summary>
/// <param name="GrossMovement">Null until there have been two seconds to look back on.</param>
/// <param name="IsLevel">The mean pitch is in the functional range.</param>
internal readonly record struct ForearmSecond(bool? GrossMovement, bool IsLevel);

/// <summary>Follows the forearm's yaw and pitch, for the gross movement score (Leuenberger 2017) and GMAC 2022.</summary>
internal sealed class ForearmAngles
{
    private const double FunctionalPitchRad = 30 * Units.RadPerDeg, LeastRangeRad = 30 * Units.RadPerDeg;

    // The angles are taken at 20 Hz, and scored over 2 s every 0.5 s.
    private const int TicksPerAngle = Grid.RateHz / 20, TicksPerScore = Grid.RateHz / 2, AnglesInWindow = 40;

    private readonly double[] _yawsRad = new double[AnglesInWindow], _pitchesRad = new double[AnglesInWindow];
    private long _angles;
    private double _yawRad, _pitchSumRad;
    private int _anglesInSecond;
    private bool? _grossMovement;

    public void Restart() => (_angles, _pitchSumRad, _anglesInSecond, _grossMovement) = (0, 0, 0, null);

    public void Update(long tick, Quat orientation)
    {
        if ((tick + 1) % TicksPerAngle != 0) return;
        var forearm = orientation.Rotate(Vec3.UnitX);
        var pitchRad = Math.Asin(Math.Clamp(forearm.Z, -1, 1));

        // Yaw is unwrapped, or facing the seam at ±180° would look like a whole turn.
        _yawRad += Math.IEEERemainder(Math.Atan2(forearm.Y, forearm.X) - _yawRad, Math.Tau);
        var slot = _angles++ % AnglesInWindow;
        (_yawsRad[slot], _pitchesRad[slot]) = (_yawRad, pitchRad);
        _pitchSumRad += pitchRad;
        _anglesInSecond++;
        if ((tick + 1) % TicksPerScore == 0 && _angles >= AnglesInWindow)
            _grossMovement = _grossMovement == true || WindowScores();
    }

    /// <summary>Null if the second had no samples.</summary>
    public ForearmSecond? EndSecond()
    {
        if (_anglesInSecond == 0) return null;
        var second = new ForearmSecond(_grossMovement, Math.Abs(_pitchSumRad / _anglesInSecond) < FunctionalPitchRad);
        (_pitchSumRad, _anglesInSecond, _grossMovement) = (0, 0, null);
        return second;
    }

    private bool WindowScores()
    {
        var (lowestRad, highestRad) = (_pitchesRad.Min(), _pitchesRad.Max());
        return lowestRad > -FunctionalPitchRad
            && highestRad < FunctionalPitchRad
            && highestRad - lowestRad + _yawsRad.Max() - _yawsRad.Min() > LeastRangeRad;
    }
}
