using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions;

/// <summary>Says for how long a sensor has been still enough for a start pose.</summary>
internal sealed class StillnessWatch
{
    private readonly TickRing<ImuSample> _samples = new(MotionLevel.WindowTicks);
    private long _count;

    /// <summary>Zero, or at least the 0.8 s that it takes to tell.</summary>
    public int StillTicks { get; private set; }

    /// <summary>Takes the next tick's sample; null when there is none.</summary>
    public void Update(in ImuSample? sample)
    {
        if (sample is not { } present)
        {
            Reset();
            return;
        }

        _samples[_count++] = present;
        if (_count < MotionLevel.WindowTicks || _count % FilterStep.Ticks != 0) return;
        var isStill = MotionLevel.Of(_samples, _count - MotionLevel.WindowTicks).IsStartPose;
        StillTicks = isStill ? Math.Max(MotionLevel.WindowTicks, StillTicks + FilterStep.Ticks) : 0;
    }

    public void Reset() => (_count, StillTicks) = (0, 0);
}
