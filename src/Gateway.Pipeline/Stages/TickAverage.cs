using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>The mean of the samples that lie nearest to one tick, at their mean time.</summary>
internal sealed class TickAverage
{
    private ImuSample _first;
    private Vec3 _acceleration, _rate;
    private SampleMarks _saturated;
    private double _sinceFirstS;
    private int _count, _rates;

    public bool IsEmpty => _count == 0;

    public bool Covers(double timeS) => NearestTick(timeS) == NearestTick(_first.TimeS);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(in ImuSample sample)
    {
        if (_count++ == 0) _first = sample;
        _sinceFirstS += sample.TimeS - _first.TimeS;
        _acceleration += sample.AccelerationMps2;
        _saturated |= sample.Marks & SampleMarks.Saturated;
        if (sample.HasGyroscope) (_rate, _rates) = (_rate + sample.AngularRateRadps, _rates + 1);
    }

    public ImuSample Take()
    {
        var mean = _first with
        {
            TimeS = _first.TimeS + _sinceFirstS / _count,
            AccelerationMps2 = _acceleration / _count,
            AngularRateRadps = _rate / Math.Max(_rates, 1),
            Marks = _first.Marks | _saturated,
        };
        (_count, _rates, _sinceFirstS, _acceleration, _rate, _saturated) = (0, 0, 0, default, default, default);
        return mean;
    }

    // The small offset keeps a sample exactly halfway, as at 200 Hz, on the same side whatever its rounding error.
    private static double NearestTick(double timeS) => Math.Floor(timeS * Grid.RateHz + 0.501);
}
