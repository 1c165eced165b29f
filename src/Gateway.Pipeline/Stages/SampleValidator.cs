using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Keeps bad samples of one site from the filters, and counts them. What is left out becomes a gap.</summary>
/// <remarks>A changed copy of a sample is made in a method of its own, since room for it is cleared on every call.</remarks>
internal sealed class SampleValidator(Resampler next, FaultCounts counts)
{
    private const double MostFieldUt = 1e6;

    // A sensor in motion never repeats itself for long, although a WitMotion repeats single frames. A still one might, if its
    // resolution is coarse, so a reading that fits rest is given longer.
    private const double FrozenInMotionS = 0.25, FrozenAtRestS = 10;
    private const int LeastFrozenRepeats = 5;

    // Larger than a knock on the table gives. One such reading between two ordinary ones is a damaged frame.
    private const double SpikeMps2 = 8 * Units.GravityMps2, SpikeRadps = 15;

    private readonly StuckCheck _stuck = new();
    private readonly UnitsCheck _units = new();
    private readonly ClippingCheck _clipping = new();

    private readonly HeldSamples _held = new();
    private ImuSample _last = new(double.NegativeInfinity, default);
    private double _newestS = double.NegativeInfinity, _gyroscopeSeenS = double.NegativeInfinity;
    private bool _isFrozen, _isOverdue;

    public void Add(in ImuSample sample)
    {
        if (!(sample.TimeS > _newestS) || !double.IsFinite(sample.TimeS))
        {
            counts.TimeBackwards++;
            return;
        }

        if (_isOverdue || sample.TimeS - _newestS > Resampler.LongestPauseS) Flush();
        _newestS = sample.TimeS;
        if (sample.HasGyroscope) _gyroscopeSeenS = sample.TimeS;
        else if (double.IsFinite(_gyroscopeSeenS)) counts.WithoutGyroscope++;

        // One missing rate is a gap to bridge. Only a lasting lack makes this an accelerometer alone.
        var isBridged = !sample.HasGyroscope && sample.TimeS - _gyroscopeSeenS <= Resampler.LongestBridgeS;
        if (isBridged || !IsPossible(sample)) LeaveOut(ref counts.Invalid, isBridged ? 0 : 1, sample.TimeS);
        else if (sample.HasMagnetometer && !(sample.MagneticFieldUt.LengthSquared is > 0 and < MostFieldUt * MostFieldUt))
            CheckWithoutField(sample);
        else CheckSpike(sample);
    }

    /// <summary>The samples have stopped, for now or for good: whatever waits for a verdict is let through.</summary>
    public void Flush()
    {
        if (_held.TryTake(Doubt.Spike, out _)) counts.Invalid++;
        ReleaseRepeats();
        Release();
        next.EndSegment();
        _isOverdue = false;
    }

    /// <summary>All zeros is what a sensor sends before its first reading. NaN fails every comparison.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPossible(in ImuSample sample) =>
        sample.AccelerationMps2.LengthSquared is > 0 and < ImuSample.MostAccelerationMps2 * ImuSample.MostAccelerationMps2
        && sample.AngularRateRadps.LengthSquared < ImuSample.MostRateRadps * ImuSample.MostRateRadps;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsJump(in ImuSample from, in ImuSample to) =>
        (to.AccelerationMps2 - from.AccelerationMps2).LengthSquared > SpikeMps2 * SpikeMps2
        || (to.AngularRateRadps - from.AngularRateRadps).LengthSquared > SpikeRadps * SpikeRadps;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckSpike(in ImuSample sample)
    {
        if (_held.Count(Doubt.Spike) > 0) JudgeSpike(sample);
        if (IsJump(_last, sample) && sample.TimeS - _last.TimeS < Resampler.LongestBridgeS) _held.Add(Doubt.Spike, sample);
        else CheckFrozen(sample);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CheckWithoutField(in ImuSample sample) =>
        CheckSpike(sample with { MagneticFieldUt = default, Marks = sample.Marks & ~SampleMarks.Magnetometer });

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void JudgeSpike(in ImuSample following)
    {
        _held.TryTake(Doubt.Spike, out var held);
        if (IsJump(held, following) && !IsJump(_last, following)) counts.Invalid++;
        else CheckFrozen(held);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckFrozen(in ImuSample sample)
    {
        if (!sample.AccelerationMps2.Repeats(_last.AccelerationMps2) || sample.AngularRateRadps != _last.AngularRateRadps
            || sample.MagneticFieldUt != _last.MagneticFieldUt || sample.IsAsleep)
        {
            sample.CopyTo(ref _last);
            _isFrozen = false;
            if (_held.Count(Doubt.Freeze) > 0) ReleaseRepeats();
            CheckStuck(sample);
        }
        else
        {
            JudgeRepeat(sample);
        }
    }

    private void JudgeRepeat(in ImuSample sample)
    {
        var fitsRest = sample.AngularRateRadps == Vec3.Zero && UnitsCheck.FitsRest(sample.AccelerationMps2.Length);
        var forS = sample.TimeS - _last.TimeS;
        _isFrozen |= fitsRest
            ? forS > FrozenAtRestS
            : forS > FrozenInMotionS && _held.Count(Doubt.Freeze) >= LeastFrozenRepeats;
        if (_isFrozen) LeaveOut(ref counts.Frozen, 1 + _held.Drop(Doubt.Freeze), sample.TimeS);
        else if (fitsRest) CheckStuck(sample);
        else _held.Add(Doubt.Freeze, sample);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReleaseRepeats()
    {
        while (_held.TryTake(Doubt.Freeze, out var repeat)) CheckStuck(repeat);
    }

    private void CheckStuck(in ImuSample sample)
    {
        _stuck.Update(sample);
        if (_stuck.AccelerometerIsStuck) LeaveOut(ref counts.Frozen, 1, sample.TimeS);
        else if (_stuck.GyroscopeIsStuck) CheckWithoutGyroscope(sample);
        else CheckUnits(sample);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CheckWithoutGyroscope(in ImuSample sample)
    {
        counts.WithoutGyroscope++;
        CheckUnits(sample with { AngularRateRadps = default, Marks = sample.Marks & ~SampleMarks.Gyroscope });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CheckUnits(in ImuSample sample)
    {
        switch (_units.Update(sample))
        {
            case null:
                _held.Add(Doubt.Units, sample);
                break;
            case true:
                if (_held.Count(Doubt.Units) > 0) Release();
                Pass(sample);
                break;
            case false:
                LeaveOut(ref counts.WrongUnits, 1 + _held.Drop(Doubt.Units), sample.TimeS);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Release()
    {
        while (_held.TryTake(Doubt.Units, out var sample)) Pass(sample);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pass(in ImuSample sample)
    {
        counts.Used++;
        if (_clipping.Update(sample) || sample.IsSaturated) PassSaturated(sample);
        else next.Add(sample);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PassSaturated(in ImuSample sample)
    {
        counts.Saturated++;
        next.Add(sample with { Marks = sample.Marks | SampleMarks.Saturated });
    }

    /// <summary>Counts samples, and lets the grid go on past the last of them unless an earlier one still waits.</summary>
    private void LeaveOut(ref long count, int samples, double timeS)
    {
        count += samples;
        var oldestS = Math.Min(timeS, _held.OldestS);
        _isOverdue = timeS - oldestS > Resampler.LongestPauseS;
        next.NothingBefore(oldestS);
    }
}
