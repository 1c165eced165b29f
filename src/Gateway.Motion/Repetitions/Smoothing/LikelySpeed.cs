namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>
/// How fast a limb may be going, as a standard deviation about zero, given its sensor's activity. It cannot go fast without
/// turning, changing pace or shaking.
/// </summary>
internal static class LikelySpeed
{
    /// <summary><see cref="AtMps"/> looks this far to each side.</summary>
    private const int BriefTicks = 8;

    private const double FloorMps = 0.002, CeilingMps = 1, RadiusM = 0.5, PaceChangeS = 0.4, SlideS = 0.4;

    /// <summary>Turns the acceleration of a 4 Hz tremor into its speed.</summary>
    private const double ShakeS = 1 / (2 * Math.PI * 4);

    /// <summary>Above this, the limb is taken to be under way.</summary>
    private const double UnderWayMps = 0.03, UnderWayRadps = 0.005;

    /// <summary>The share of the speed that is left when a lever has explained the rest.</summary>
    private const double BeyondLever = 0.2;

    /// <summary>From the whole window.</summary>
    public static double AroundMps(in MotionLevel activity, Vec3 biasRadps, bool hasLever)
    {
        var movingMps = RadiusM * activity.TurningRadps(biasRadps) + PaceChangeS * activity.AccelerationSpreadMps2;
        return Bounded(hasLever ? BeyondLever * movingMps : Loosened(movingMps), activity);
    }

    /// <summary>From the few samples on each side of one tick.</summary>
    public static double AtMps(ReadOnlySpan<ImuSample> samples, int index, in MotionLevel activity, Vec3 biasRadps)
    {
        var (squaredRate, changeMps2) = (0.0, Vec3.Zero);
        for (var i = -BriefTicks; i < BriefTicks; i++)
        {
            ref readonly var sample = ref samples[Math.Clamp(index + i, 0, samples.Length - 1)];
            squaredRate += (sample.AngularRateRadps - biasRadps).LengthSquared / (2 * BriefTicks);
            changeMps2 += sample.AccelerationMps2 / (i < 0 ? -BriefTicks : BriefTicks);
        }

        return Bounded(Loosened(RadiusM * Math.Sqrt(squaredRate) + PaceChangeS * changeMps2.Length), activity);
    }

    /// <summary>The same for the rate of turn of a limb that seems still.</summary>
    public static double TurningRadps(in MotionLevel activity, Vec3 biasRadps)
    {
        var turningRadps = activity.TurningRadps(biasRadps);
        return 0.001 + 2 * turningRadps * Math.Max(1, turningRadps / UnderWayRadps);
    }

    /// <summary>
    /// What to add for a hand that is gathering speed along the table without turning, from the earth-frame force.
    /// </summary>
    /// <remarks>A force that does not vary is an error of tilt or bias, and no slide.</remarks>
    public static double SlidingMps(in MotionLevel activity, Vec3 forceMps2) =>
        SlideS * Math.Min(double.Hypot(forceMps2.X, forceMps2.Y), 4 * activity.AccelerationSpreadMps2);

    /// <summary>
    /// A limb under way keeps its direction for many steps, and their sum would drag a slow movement towards zero.
    /// </summary>
    private static double Loosened(double movingMps) => movingMps * Math.Sqrt(Math.Max(1, movingMps / UnderWayMps));

    private static double Bounded(double movingMps, in MotionLevel activity) =>
        Math.Min(CeilingMps, FloorMps + movingMps + ShakeS * activity.ShakeMps2);
}
