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

    private readonly GravityCheck _gravity = new();
    private readonly ClippingCheck _clipping = new();

    // Samples that wait for a verdict: repeats that may be a freeze, and the first ones, whose unit is not yet known.
    private readonly List<ImuSample> _repeats = [], _unjudged = [];
    private ImuSample _last = new(double.NegativeInfinity, default);
    private double _newestS = double.NegativeInfinity, _gyroscopeSeenS = double.NegativeInfinity;
    private bool _isFrozen;

    public void Add(in ImuSample sample)
    {
        if (!(sample.TimeS > _newestS) || !double.IsFinite(sample.TimeS))
        {
            counts.TimeBackwards++;
            return;
        }

        if (sample.TimeS - _newestS > Resampler.LongestPauseS) Flush();
        _newestS = sample.TimeS;
        if (!IsPossible(sample)) LeaveOut(ref counts.Invalid, 1);
        else if (sample.HasMagnetometer && !(sample.MagneticFieldUt.LengthSquared is > 0 and < MostFieldUt * MostFieldUt))
            CheckFrozen(sample with { MagneticFieldUt = default, Marks = sample.Marks & ~SampleMarks.Magnetometer });
        else CheckFrozen(sample);
    }

    /// <summary>The samples have stopped, for now or for good: whatever waits for a verdict is let through.</summary>
    public void Flush()
    {
        ReleaseRepeats();
        Release();
        next.EndSegment();
    }

    private bool IsPossible(in ImuSample sample)
    {
        // All zeros is what a sensor sends before its first reading. NaN fails every comparison.
        if (sample.AccelerationMps2.LengthSquared is not (> 0 and < MostAccelerationMps2 * MostAccelerationMps2)) return false;

        // One missing rate is a gap to bridge. Only a lasting lack makes this an accelerometer alone.
        if (!sample.HasGyroscope) return sample.TimeS - _gyroscopeSeenS > Resampler.LongestBridgeS;
        _gyroscopeSeenS = sample.TimeS;
        return sample.AngularRateRadps.LengthSquared < MostRateRadps * MostRateRadps;
    }

    private void CheckFrozen(in ImuSample sample)
    {
        if (sample.AccelerationMps2 != _last.AccelerationMps2 || sample.AngularRateRadps != _last.AngularRateRadps
            || sample.MagneticFieldUt != _last.MagneticFieldUt)
        {
            (_last, _isFrozen) = (sample, false);
            ReleaseRepeats();
            CheckUnits(sample);
            return;
        }

        var fitsRest = sample.AngularRateRadps == Vec3.Zero && GravityCheck.IsOneG(sample.AccelerationMps2.Length);
        var forS = sample.TimeS - _last.TimeS;
        _isFrozen |= fitsRest ? forS > FrozenAtRestS : forS > FrozenInMotionS && _repeats.Count >= LeastFrozenRepeats;
        if (_isFrozen)
        {
            LeaveOut(ref counts.Frozen, 1 + _repeats.Count);
            _repeats.Clear();
        }
        else if (fitsRest)
        {
            CheckUnits(sample);
        }
        else
        {
            _repeats.Add(sample);
        }
    }

    private void ReleaseRepeats()
    {
        if (_repeats.Count == 0) return;
        foreach (var repeat in _repeats) CheckUnits(repeat);
        _repeats.Clear();
    }

    private void CheckUnits(in ImuSample sample)
    {
        switch (_gravity.Update(sample))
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
                LeaveOut(ref counts.WrongUnits, 1 + waiting);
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

    private void LeaveOut(ref long count, int samples)
    {
        count += samples;
        var oldestWaitingS = _unjudged.Count > 0 ? _unjudged[0].TimeS : _repeats.Count > 0 ? _repeats[0].TimeS : _newestS;
        if (_newestS - oldestWaitingS > Resampler.LongestPauseS) Flush();
        next.NothingBefore(oldestWaitingS);
    }
}
