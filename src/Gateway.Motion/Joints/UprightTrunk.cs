namespace Gateway.Motion.Joints;

/// <summary>
/// Learns from ordinary wear which way is up in the sternum sensor's axes when the trunk is upright: the median of its slope
/// and of its sideways tilt while the person is up and about. A median is not moved by bows and reaches.
/// </summary>
internal sealed class UprightTrunk
{
    /// <summary>
    /// A chest faces upwards by 0° to 25° or more, and a sensor on it may be askew by 40°. So slopes up to 65° pass, where 13°
    /// to 45° are seen on real people, and a sensor that lies flat does not.
    /// </summary>
    private const double ChestSlopeRad = 25 * Units.RadPerDeg, MostAskewRad = 40 * Units.RadPerDeg;

    /// <summary>
    /// A usual posture is this far from upright by itself. Less is not put down to the sensor, and twice as much is.
    /// </summary>
    private const double PostureRad = 5 * Units.RadPerDeg;

    /// <summary>Someone who has not moved for this long may be slumped or asleep.</summary>
    private const int MostIdleTicks = 20 * Grid.RateHz;

    /// <summary>A trunk that bounces this much is walking, and so is surer to be upright than a seated one.</summary>
    private const double BounceMps2 = 0.6, WalkingWeight = 10;

    /// <summary>What is kept at each second of evidence: a memory of half an hour.</summary>
    private const double Kept = 1 - 1.0 / 1800;

    private const int Bins = 360, StepsInSecond = Grid.RateHz / PointMotion.StepTicks;
    private const double BinRad = Math.PI / Bins;

    private static readonly Vec3 UpOnSlopingChest = new(-Math.Cos(ChestSlopeRad), 0, Math.Sin(ChestSlopeRad));

    private readonly double[] _slopes = new double[Bins], _tilts = new double[Bins];
    private long _steps;

    /// <summary>In the sensor's axes; null until the trunk has been seen in a pose that could be upright.</summary>
    public Vec3? Up { get; private set; }

    /// <param name="up">In the sternum sensor's axes.</param>
    public static bool CouldBeUpright(Vec3 up) =>
        Math.Min(up.AngleToRad(-Vec3.UnitX), up.AngleToRad(UpOnSlopingChest)) <= MostAskewRad;

    /// <summary>Takes one step. True if <see cref="Up"/> has been worked out anew.</summary>
    /// <param name="sternum">Its sensor.</param>
    /// <param name="idleTicks">Since any sensor last moved.</param>
    public bool EndStep(TrackedSensor sternum, int idleTicks)
    {
        if (sternum.Up is not { } up || idleTicks > MostIdleTicks || !CouldBeUpright(up)) return false;
        var weight = sternum.Motion.IsReady && Math.Abs(sternum.Motion.AccelerationMps2.Z) > BounceMps2 ? WalkingWeight : 1;
        _slopes[BinOf(Math.Atan2(up.Z, -up.X))] += weight;
        _tilts[BinOf(Math.Asin(up.Y))] += weight;
        if (_steps++ % StepsInSecond != 0) return false;

        var (slopeRad, tiltRad) = (MedianRad(_slopes), MedianRad(_tilts));
        var usual = new Vec3(-Math.Cos(slopeRad) * Math.Cos(tiltRad), Math.Sin(tiltRad), Math.Sin(slopeRad) * Math.Cos(tiltRad));
        Up = Vec3.Lerp(-Vec3.UnitX, usual, Math.Clamp(usual.AngleToRad(-Vec3.UnitX) / PostureRad - 1, 0, 1)).Normalized();
        for (var bin = 0; bin < Bins; bin++) (_slopes[bin], _tilts[bin]) = (Faded(_slopes[bin]), Faded(_tilts[bin]));
        return true;
    }

    private static int BinOf(double angleRad) => Math.Clamp((int)(angleRad / BinRad + Bins / 2), 0, Bins - 1);

    /// <summary>A weight that has all but gone is dropped, since subnormal numbers are very slow.</summary>
    private static double Faded(double weight) => weight < 1e-9 ? 0 : weight * Kept;

    private static double MedianRad(double[] weights)
    {
        var (rest, bin) = (0.0, 0);
        foreach (var weight in weights) rest += weight / 2;
        while (rest > weights[bin]) rest -= weights[bin++];
        return (bin + rest / weights[bin] - Bins / 2) * BinRad;
    }
}
