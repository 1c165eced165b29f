using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Keeps bad samples of one site from the filters, and counts them. What is left out becomes a gap.</summary>
internal sealed class SampleScreen(Resampler next, FaultCounts counts)
{
    // Beyond the widest ranges sold for wearing: 32 g and 4000 °/s.
    private const double MostAccelerationMps2 = 40 * Units.GravityMps2, MostRateRadps = 75, MostFieldUt = 1e6;

    // A sensor in motion never repeats itself for long, although a WitMotion repeats single frames. A still one might, if its
    // resolution is coarse, so a reading that fits rest is given longer.
    private const double FrozenInMotionS = 0.25, FrozenAtRestS = 10;
    private const int LeastFrozenRepeats = 5;

    // Larger than a knock on the table gives. One such reading between two ordinary ones is a damaged frame.
    private const double SpikeMps2 = 8 * Units.GravityMps2, SpikeRadps = 15;

    private readonly StuckCheck _stuck = new();
    private readonly UnitsCheck _units = new();
    private readonly ClippingCheck _clipping = new();

    // Samples that wait for a verdict: repeats that may be a freeze, and the first ones, whose unit is not yet known.
    private readonly List<ImuSample> _repeats = [], _unjudged = [];
    private ImuSample _last = new(double.NegativeInfinity, default);
    private double _newestS = double.NegativeInfinity, _gyroscopeSeenS = double.NegativeInfinity;
    private ImuSample? _maybeSpike;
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
            CheckSpike(sample with { MagneticFieldUt = default, Marks = sample.Marks & ~SampleMarks.Magnetometer });
        else CheckSpike(sample);
    }

    /// <summary>The samples have stopped, for now or for good: whatever waits for a verdict is let through.</summary>
    public void Flush()
    {
        if (_maybeSpike is not null) (_maybeSpike, counts.Invalid) = (null, counts.Invalid + 1);
        ReleaseRepeats();
        Release();
        next.EndSegment();
        _isOverdue = false;
    }

    /// <summary>All zeros is what a sensor sends before its first reading. NaN fails every comparison.</summary>
    private static bool IsPossible(in ImuSample sample) =>
        sample.AccelerationMps2.LengthSquared is > 0 and < MostAccelerationMps2 * MostAccelerationMps2
        && sample.AngularRateRadps.LengthSquared < MostRateRadps * MostRateRadps;

    private static bool IsJump(in ImuSample from, in ImuSample to) =>
        (to.AccelerationMps2 - from.AccelerationMps2).LengthSquared > SpikeMps2 * SpikeMps2
        || (to.AngularRateRadps - from.AngularRateRadps).LengthSquared > SpikeRadps * SpikeRadps;

    private void CheckSpike(in ImuSample sample)
    {
        if (_maybeSpike is { } held)
        {
            _maybeSpike = null;
            if (IsJump(held, sample) && !IsJump(_last, sample)) counts.Invalid++;
            else CheckFrozen(held);
        }

        if (IsJump(_last, sample) && sample.TimeS - _last.TimeS < Resampler.LongestBridgeS) _maybeSpike = sample;
        else CheckFrozen(sample);
    }

    private void CheckFrozen(in ImuSample sample)
    {
        if (sample.AccelerationMps2 != _last.AccelerationMps2 || sample.AngularRateRadps != _last.AngularRateRadps
            || sample.MagneticFieldUt != _last.MagneticFieldUt)
        {
            (_last, _isFrozen) = (sample, false);
            ReleaseRepeats();
            CheckStuck(sample);
            return;
        }

        var fitsRest = sample.AngularRateRadps == Vec3.Zero && UnitsCheck.IsOneG(sample.AccelerationMps2.Length);
        var forS = sample.TimeS - _last.TimeS;
        _isFrozen |= fitsRest ? forS > FrozenAtRestS : forS > FrozenInMotionS && _repeats.Count >= LeastFrozenRepeats;
        if (_isFrozen)
        {
            var waiting = _repeats.Count;
            _repeats.Clear();
            LeaveOut(ref counts.Frozen, 1 + waiting, sample.TimeS);
        }
        else if (fitsRest)
        {
            CheckStuck(sample);
        }
        else
        {
            _repeats.Add(sample);
        }
    }

    private void ReleaseRepeats()
    {
        if (_repeats.Count == 0) return;
        foreach (var repeat in _repeats) CheckStuck(repeat);
        _repeats.Clear();
    }

    private void CheckStuck(in ImuSample sample)
    {
        _stuck.Update(sample);
        if (_stuck.AccelerometerIsStuck)
        {
            LeaveOut(ref counts.Frozen, 1, sample.TimeS);
        }
        else if (_stuck.GyroscopeIsStuck)
        {
            counts.WithoutGyroscope++;
            CheckUnits(sample with { AngularRateRadps = default, Marks = sample.Marks & ~SampleMarks.Gyroscope });
        }
        else
        {
            CheckUnits(sample);
        }
    }

    private void CheckUnits(in ImuSample sample)
    {
        switch (_units.Update(sample))
        {
            case null:
                _unjudged.Add(sample);
                break;
            case true:
                Release();
                Pass(sample);
                break;
            case false:
                var waiting = _unjudged.Count;
                _unjudged.Clear();
                LeaveOut(ref counts.WrongUnits, 1 + waiting, sample.TimeS);
                break;
        }
    }

    private void Release()
    {
        if (_unjudged.Count == 0) return;
        foreach (var sample in _unjudged) Pass(sample);
        _unjudged.Clear();
    }

    private void Pass(in ImuSample sample)
    {
        counts.Used++;
        var isSaturated = _clipping.Update(sample) || sample.IsSaturated;
        if (isSaturated) counts.Saturated++;
        next.Add(isSaturated ? sample with { Marks = sample.Marks | SampleMarks.Saturated } : sample);
    }

    /// <summary>Counts samples, and lets the grid go on past the last of them unless an earlier one still waits.</summary>
    private void LeaveOut(ref long count, int samples, double timeS)
    {
        count += samples;
        var oldestS = Math.Min(timeS, _maybeSpike?.TimeS ?? timeS);
        if (_repeats.Count > 0) oldestS = Math.Min(oldestS, _repeats[0].TimeS);
        if (_unjudged.Count > 0) oldestS = Math.Min(oldestS, _unjudged[0].TimeS);
        _isOverdue = timeS - oldestS > Resampler.LongestPauseS;
        next.NothingBefore(oldestS);
    }
}
