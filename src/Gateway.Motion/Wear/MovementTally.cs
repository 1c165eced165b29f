namespace Gateway.Motion.Wear;

/// <summary>How gravity fell on a sensor in the seconds in which it moved.</summary>
internal struct MovementTally
{
    // The sines of 50°, 30° and 25°.
    private const double Steep = 0.766, Level = 0.5, Sloping = 0.42;
    private const int LeastLevelS = 120, LeastLeverQuarters = 60;

    /// <summary>Sliding a level hand over a table gives a false leverage, so x must slope for this share of the time.</summary>
    private const double LeastSlopingShare = 0.04;

    /// <summary>All seconds, and those with an axis within 40° of vertical.</summary>
    public int Seconds, XUp, XDown, YUp, YDown;

    private int _levelS, _slopingS;
    private Vec3 _levelSum;
    private LeverSums _lever;

    /// <summary>Over the seconds with x within 30° of level; zero if they are too few to tell.</summary>
    public readonly Vec3 MeanLevelUp => _levelS < LeastLevelS ? Vec3.Zero : _levelSum / _levelS;

    /// <summary>See <see cref="LeverSums"/>; zero if the forearm tilted too seldom to tell.</summary>
    public readonly double Leverage =>
        _lever.Count < LeastLeverQuarters || _slopingS < LeastSlopingShare * Seconds ? 0 : _lever.Correlation;

    public void Add(in SensorSecond second)
    {
        var up = second.MeanMps2.Normalized();
        Seconds++;
        _lever += second.Lever;
        if (up.X > Steep) XUp++;
        if (up.X < -Steep) XDown++;
        if (up.Y > Steep) YUp++;
        if (up.Y < -Steep) YDown++;
        if (Math.Abs(up.X) > Sloping) _slopingS++;
        if (Math.Abs(up.X) < Level) (_levelS, _levelSum) = (_levelS + 1, _levelSum + up);
    }
}
