namespace Gateway.Motion.Wear;

/// <summary>
/// Sums over quarter seconds in which the forearm tilts: of its tilt's acceleration, and of the acceleration's size. A
/// forearm is a lever with the sensor at its far end, so the sensor rises as the hand's end tilts up, and the two agree.
/// With x pointing to the elbow they disagree, whichever side of the wrist the sensor is on.
/// </summary>
internal readonly record struct LeverSums(
    int Count, double Tilt, double Size, double TiltSquares, double SizeSquares, double Products)
{
    /// <summary>From −1 to 1; zero if either did not vary.</summary>
    public double Correlation =>
        (Count * TiltSquares - Tilt * Tilt) * (Count * SizeSquares - Size * Size) is > 0 and var spreads
            ? (Count * Products - Tilt * Size) / Math.Sqrt(spreads)
            : 0;

    public static LeverSums operator +(LeverSums a, LeverSums b) => new(
        a.Count + b.Count, a.Tilt + b.Tilt, a.Size + b.Size,
        a.TiltSquares + b.TiltSquares, a.SizeSquares + b.SizeSquares, a.Products + b.Products);
}

/// <summary>Makes <see cref="LeverSums"/> from a sensor's mean acceleration in each quarter second.</summary>
internal sealed class ForearmLever
{
    /// <summary>Of the pitch's sine, within a second: about 6°. Less is shaking and sliding, which say nothing.</summary>
    private const double LeastTilt = 0.1;

    private readonly double[] _sines = new double[5];
    private double _previousSizeMps2;
    private int _known;

    /// <summary>Takes null in a gap. Returns the sums of the quarter before this one.</summary>
    public LeverSums Add(Vec3? meanMps2)
    {
        _known = meanMps2 is null ? 0 : Math.Min(_known + 1, _sines.Length);
        if (meanMps2 is not { } now) return default;

        _sines.AsSpan(1).CopyTo(_sines);
        _sines[^1] = now.Normalized().X;
        var (tilt, sizeMps2) = (_sines[^1] - 2 * _sines[^2] + _sines[^3], _previousSizeMps2 - Units.GravityMps2);
        _previousSizeMps2 = now.Length;
        return _known == _sines.Length && _sines.Max() - _sines.Min() > LeastTilt
            ? new(1, tilt, sizeMps2, tilt * tilt, sizeMps2 * sizeMps2, tilt * sizeMps2)
            : default;
    }
}
