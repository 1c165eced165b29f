using Gateway.Motion.Repetitions.Smoothing;
using Gateway.Motion.Signals;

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

    /// <summary>Samples around a repetition show the sensor's bias, if the trunk is still in them.</summary>
    private const int MarginTicks = 10 * Grid.RateHz, MemoryTicks = 110 * Grid.RateHz;

    private TickRing<ImuSample?>? _samples;
    private TaskSmoother? _smoother;
    private long _firstTick, _newestTick;

    /// <summary>Takes the next tick's sample; null when there is none.</summary>
    public void Add(long tick, in ImuSample? sample)
    {
        if (_samples is null && sample is not null) (_samples, _firstTick) = (new(MemoryTicks), tick);
        if (_samples is not null) (_samples[tick], _newestTick) = (sample, tick);
    }

    /// <summary>The greatest distance from where it was at the first tick; null without a sound signal throughout.</summary>
    public double? DisplacementM(long firstTick, long lastTick)
    {
        bool IsSound(long tick) => tick >= _firstTick && tick <= _newestTick && _samples?[tick] is { IsSaturated: false };
        if (!IsSound(firstTick)) return null;
        var (from, until) = (firstTick, firstTick);
        while (from > firstTick - MarginTicks && IsSound(from - 1)) from--;
        while (until < lastTick + Grid.RateHz && IsSound(until + 1)) until++;
        if (until < lastTick + FilterStep.Ticks || until - from < MotionLevel.WindowTicks) return null;

        var samples = new ImuSample[until - from + 1];
        for (var i = 0; i < samples.Length; i++) samples[i] = _samples![from + i]!.Value;
        var within = new Stretch((int)(firstTick - from), (int)(lastTick - from));
        var upMps2 = MotionLevel.Around(samples, within.First - MotionLevel.WindowTicks / 2).MeanAccelerationMps2;
        if (Math.Abs(upMps2.Normalized().Z) > LyingFlat) return null;

        (_smoother ??= new()).Solve(samples, LeverM(upMps2));
        if (SignalCheck.FaultIn(samples, _smoother, within) is not null) return null;
        var (positionM, greatestM) = (Vec3.Zero, 0.0);
        foreach (var velocity in _smoother.VelocityMps[within.Range])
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
