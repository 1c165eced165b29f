namespace Gateway.Motion.Repetitions;

/// <summary>
/// Follows the sternum of a seated person. Its velocity is held near what the trunk's rotation about the lower spine gives,
/// which bounds the drift, while the accelerometer adds what that lever misses.
/// </summary>
internal sealed class TrunkTracker
{
    private const double UpM = 0.3, ForwardM = 0.1;

    /// <summary>Within 25° of lying on its back or face, the sensor is on the table and not on a seated person.</summary>
    private const double LyingFlat = 0.9;

    private TaskSmoother? _smoother;

    public void Add(long tick, in ImuSample sample) => (_smoother ??= new(LeverM(sample.AccelerationMps2))).Add(tick, sample);

    public void Break() => _smoother?.Break();

    /// <summary>The greatest distance from where it was at the first tick; null without a sound signal throughout.</summary>
    public double? DisplacementM(long firstTick, long lastTick)
    {
        if (_smoother is not { } smoother || smoother.FirstTick > firstTick || smoother.LastTick < lastTick) return null;
        if (SignalCheck.FaultIn(smoother, firstTick, lastTick) is not null) return null;
        if (Math.Abs(smoother.SampleAt(firstTick).AccelerationMps2.Normalized().Z) > LyingFlat) return null;

        var velocityMps = new Vec3[lastTick - firstTick + 1];
        smoother.Smooth(firstTick, velocityMps);
        var (positionM, greatestM) = (Vec3.Zero, 0.0);
        foreach (var velocity in velocityMps)
        {
            positionM += velocity * Grid.StepS;
            greatestM = Math.Max(greatestM, positionM.Length);
        }

        return greatestM;
    }

    /// <summary>Up is taken from gravity, so that it holds however the sensor is turned on the skin.</summary>
    private static Vec3 LeverM(Vec3 accelerationMps2)
    {
        var up = accelerationMps2.Normalized();
        return up * UpM + (Vec3.UnitZ - up * up.Z) * ForwardM;
    }
}
