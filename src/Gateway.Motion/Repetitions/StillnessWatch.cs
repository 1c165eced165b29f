using Gateway.Motion.Repetitions.Smoothing;

namespace Gateway.Motion.Repetitions;

/// <summary>Says for how long a sensor has been still enough for a start pose. A tremor is no obstacle.</summary>
internal sealed class StillnessWatch
{
    /// <summary>A Hann window of this length passes under 3 % of any tremor from 2.5 Hz up.</summary>
    private const int SteadyingTicks = 80;

    private const int Ticks = MotionLevel.WindowTicks + SteadyingTicks;

    private static readonly double[] Weights =
        [.. Enumerable.Range(0, SteadyingTicks).Select(i => (1 - Math.Cos(2 * Math.PI * i / SteadyingTicks)) / SteadyingTicks)];

    // Each sample is stored twice, so that the latest always lie side by side.
    private readonly ImuSample[] _samples = new ImuSample[2 * Ticks], _steadied = new ImuSample[MotionLevel.WindowTicks];
    private long _count;

    /// <summary>Zero, or at least the 0.8 s that it takes to tell.</summary>
    public int StillTicks { get; private set; }

    /// <summary>Oldest first; at most 1.6 s.</summary>
    public ReadOnlySpan<ImuSample> Latest =>
        _samples.AsSpan((int)(_count % Ticks), Ticks)[(int)Math.Max(0, Ticks - _count)..];

    /// <summary>Takes the next tick's sample; null when there is none.</summary>
    public void Update(in ImuSample? sample)
    {
        if (sample is not { } present)
        {
            Reset();
            return;
        }

        _samples[_count % Ticks] = _samples[_count % Ticks + Ticks] = present;
        if (++_count < MotionLevel.WindowTicks || _count % FilterStep.Ticks != 0) return;
        var stillFor = MotionLevel.Around(Latest, Ticks).IsStartPose ? MotionLevel.WindowTicks
            : IsStillButForTremor() ? Ticks
            : 0;
        StillTicks = stillFor > 0 ? Math.Max(stillFor, StillTicks + FilterStep.Ticks) : 0;
    }

    public void Reset() => (_count, StillTicks) = (0, 0);

    private bool IsStillButForTremor()
    {
        if (_count < Ticks) return false;
        var samples = Latest;
        for (var first = 0; first < _steadied.Length; first += FilterStep.Ticks)
        {
            var (acceleration, rate) = (Vec3.Zero, Vec3.Zero);
            for (var i = 0; i < SteadyingTicks; i++)
            {
                acceleration += samples[first + FilterStep.Ticks + i].AccelerationMps2 * Weights[i];
                rate += samples[first + FilterStep.Ticks + i].AngularRateRadps * Weights[i];
            }

            _steadied.AsSpan(first, FilterStep.Ticks).Fill(new(0, acceleration, rate));
        }

        return MotionLevel.Around(_steadied, 0).IsStartPose;
    }
}
