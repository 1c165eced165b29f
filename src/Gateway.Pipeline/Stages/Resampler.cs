using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Puts one site's samples on the <see cref="Grid"/>. It bridges short gaps; a long one ends the segment.</summary>
internal sealed class Resampler(FaultCounts counts)
{
    /// <summary>The longest gap that is interpolated, for all but the slowest sensors.</summary>
    public const double LongestBridgeS = 0.25;

    /// <summary>Any longer wait is a long gap, whatever the rate.</summary>
    public const double LongestPauseS = 0.5;

    // A sample this close to a tick is taken as it is.
    private const double OnTickS = 2e-5;

    // Sensors faster than this are averaged over each tick first, so that vibration does not fold down into movement.
    private const double FastPeriodS = 0.007;

    private readonly TickAverage _average = new();

    // The latest samples, in a ring so that none is moved. Ticks between the last two are interpolated once the sample after
    // them gives the slope at their end.
    private InlineArray4<ImuSample> _latest;
    private int _newest, _held;
    private bool _isBridging, _startsSegment;
    private double _nextTickS, _periodS = double.NaN, _newestS = double.NegativeInfinity;

    public GridQueue Output { get; } = new();

    /// <summary>Every tick before this one is decided: it has been put in <see cref="Output"/>, or has no sample.</summary>
    public long NextTick
    {
        get;
        private set => (field, _nextTickS) = (value, Grid.TimeS(value));
    }

    private double BridgeLimitS => _periodS > LongestBridgeS / 2.5 ? Math.Min(2.5 * _periodS, LongestPauseS) : LongestBridgeS;

    public void Add(in ImuSample sample)
    {
        var stepS = sample.TimeS - _newestS;
        if (stepS > LongestBridgeS && stepS > BridgeLimitS + OnTickS) EndSegment();
        if (_held == 0 && _average.IsEmpty && double.IsFinite(stepS)) counts.LongGaps++;
        _newestS = sample.TimeS;
        if (stepS <= LongestPauseS) FollowPeriod(stepS);

        if (!_average.IsEmpty && !_average.Covers(sample.TimeS)) AdvanceByAverage();
        if (_periodS < FastPeriodS || !_average.IsEmpty) _average.Add(sample);
        else Advance(sample);
    }

    /// <summary>Says that the next sample will not be earlier than this, so that other sites need not wait for it.</summary>
    public void NothingBefore(double timeS)
    {
        if (timeS - _newestS <= BridgeLimitS + OnTickS) return;
        EndSegment();
        NextTick = Math.Max(NextTick, FirstTickFrom(timeS));
    }

    public void EndSegment()
    {
        if (!_average.IsEmpty) AdvanceByAverage();
        if (_held >= 2) Interpolate(after: Latest(0));
        _held = 0;
    }

    private static long FirstTickFrom(double timeS) => (long)Math.Ceiling((timeS - OnTickS) * Grid.RateHz);

    /// <summary>Follows the usual step quickly, and a gap hardly at all, unless gaps go on and so are the new rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FollowPeriod(double stepS) =>
        _periodS = double.IsNaN(_periodS) ? stepS : _periodS + 0.03 * (double.MinNative(stepS, 1.5 * _periodS) - _periodS);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ImuSample Latest(int back) => ref _latest[(_newest - back) & 3];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AdvanceByAverage() => Advance(_average.Take());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(in ImuSample sample)
    {
        if (_held >= 2) Interpolate(after: sample);
        if (_held == 0) (_startsSegment, NextTick) = (true, Math.Max(NextTick, FirstTickFrom(sample.TimeS)));
        _isBridging = _held > 0 && sample.TimeS - Latest(0).TimeS > 1.6 * double.MaxNative(_periodS, Grid.StepS);
        (_newest, _held) = ((_newest + 1) & 3, Math.Min(_held + 1, 3));
        sample.CopyTo(ref Latest(0));
        if (_isBridging) counts.BridgedGaps++;

        // On a recording that is already on the grid, this is the only path, and it needs no look-ahead.
        if (Math.Abs(_nextTickS - sample.TimeS) <= OnTickS) Emit(sample);
    }

    /// <summary>A cubic Hermite curve, which keeps the size of quick movements that a straight line would shave.</summary>
    private void Interpolate(in ImuSample after)
    {
        ref readonly var before = ref Latest(_held - 1);
        ref readonly var from = ref Latest(1);
        ref readonly var to = ref Latest(0);
        for (double timeS; (timeS = _nextTickS) <= to.TimeS + OnTickS;)
        {
            if (timeS >= to.TimeS - OnTickS)
            {
                Emit(to);
                continue;
            }

            var curve = new CubicWeights(before.TimeS, from.TimeS, to.TimeS, after.TimeS, timeS);
            var (both, either) = (from.Marks & to.Marks, from.Marks | to.Marks);
            ref var sample = ref Append();
            sample.TimeS = timeS;
            sample.AccelerationMps2 =
                curve.Of(before.AccelerationMps2, from.AccelerationMps2, to.AccelerationMps2, after.AccelerationMps2);
            (sample.AngularRateRadps, sample.MagneticFieldUt) = (default, default);
            if ((either & (SampleMarks.Gyroscope | SampleMarks.Magnetometer)) != 0)
            {
                sample.AngularRateRadps = (both & before.Marks & after.Marks & SampleMarks.Gyroscope) != 0
                    ? curve.Of(before.AngularRateRadps, from.AngularRateRadps, to.AngularRateRadps, after.AngularRateRadps)
                    : Vec3.Lerp(from.AngularRateRadps, to.AngularRateRadps, curve.Along);
                sample.MagneticFieldUt = Vec3.Lerp(from.MagneticFieldUt, to.MagneticFieldUt, curve.Along);
            }

            sample.Marks = both | (either & SampleMarks.Saturated) | (_isBridging ? SampleMarks.Bridged : 0);
            (sample.TemperatureC, sample.UnplacedLoss) = (from.TemperatureC, from.UnplacedLoss);
        }
    }

    private void Emit(in ImuSample sample)
    {
        var timeS = _nextTickS;
        ref var onTick = ref Append();
        sample.CopyTo(ref onTick);
        onTick.TimeS = timeS;
    }

    /// <summary>The place of the next tick's sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ImuSample Append()
    {
        ref var entry = ref Output.Append();
        (entry.Tick, entry.StartsSegment, _startsSegment) = (NextTick++, _startsSegment, false);
        return ref entry.Sample;
    }
}
