namespace Gateway.Motion.Wear;

/// <summary>How gravity fell on a sensor in the seconds in which it moved.</summary>
internal struct MovementTally
{
    // The sines of 60°, 50°, 30° and 25°.
    private const double Plumb = 0.866, Steep = 0.766, Level = 0.5, Sloping = 0.42;
    private const int LeastLevelS = 120, LeastLeverQuarters = 60;

    /// <summary>Sliding a level hand over a table gives a false leverage, so x must slope for this share of the time.</summary>
    private const double LeastSlopingShare = 0.04;

    /// <summary>All seconds, and those with an axis within 40° of vertical.</summary>
    public int Seconds, XUp, XDown, YUp, YDown;

    private int _levelS, _slopingS, _plumbUpS, _plumbDownS, _swungUpS;
    private Vec3 _levelSum;
    private LeverSums _lever;

    /// <summary>Over the seconds with x within 30° of level; zero if they are too few to tell.</summary>
    public readonly Vec3 MeanLevelUp => _levelS < LeastLevelS ? Vec3.Zero : _levelSum / _levelS;

    /// <summary>See <see cref="LeverSums"/>; zero if the forearm tilted too seldom to tell.</summary>
    public readonly double Leverage =>
        _lever.Count < LeastLeverQuarters || _slopingS < LeastSlopingShare * Seconds ? 0 : _lever.Correlation;

    /// <summary>
    /// The arm often hung straight down. A backwards sensor shows this only if the hand was held straight up as often, which
    /// takes more than drinking or telephoning.
    /// </summary>
    public readonly bool Dangles => IsOneSided(_plumbDownS, _plumbUpS);

    /// <summary>What <see cref="Dangles"/> looks like to a backwards sensor.</summary>
    public readonly bool DanglesUpwards => IsOneSided(_plumbUpS, _plumbDownS);

    /// <summary>And it mostly swung there, as in a walk. That rules out a hand that is held up.</summary>
    public readonly bool SwingsUpwards => DanglesUpwards && 2 * _swungUpS > _plumbUpS;

    public void Add(in SensorSecond second)
    {
        var up = second.MeanMps2.Normalized();
        Seconds++;
        _lever += second.Lever;
        if (up.X > Steep) XUp++;
        if (up.X < -Steep) XDown++;
        if (up.Y > Steep) YUp++;
        if (up.Y < -Steep) YDown++;
        if (up.X > Plumb) _plumbUpS++;
        if (up.X > Plumb && second.Swings) _swungUpS++;
        if (up.X < -Plumb) _plumbDownS++;
        if (Math.Abs(up.X) > Sloping) _slopingS++;
        if (Math.Abs(up.X) < Level) (_levelS, _levelSum) = (_levelS + 1, _levelSum + up);
    }

    private readonly bool IsOneSided(int oneWayS, int otherWayS) => oneWayS >= 0.15 * Seconds && oneWayS > 10 * otherWayS;
}
