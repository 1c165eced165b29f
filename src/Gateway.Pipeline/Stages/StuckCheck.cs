using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>
/// Finds one chip that repeats itself while the other goes on. Repeating is no fault in itself, since some sensors report
/// exactly no turn at rest, so the other chip has to contradict it.
/// </summary>
internal sealed class StuckCheck
{
    private const double LeastRepeatS = 0.3, NoTurnRadps = 0.01, SteadyMps2 = 0.1;

    // Movement along a line cannot lean the mean acceleration of a whole second by this much.
    private const double MeanS = 1, LeanRad = 25 * Units.RadPerDeg;

    private const double TiltRad = 5 * Units.RadPerDeg;

    private ImuSample _sameRateSince;
    private Vec3 _sameMps2;
    private Vec3 _sum, _firstMean;
    private double _sumSinceS, _sameAccelerationSinceS, _previousS, _tiltRad;

    public bool GyroscopeIsStuck { get; private set; }

    public bool AccelerometerIsStuck { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(in ImuSample sample)
    {
        if (sample.HasGyroscope || _sameRateSince.HasGyroscope) UpdateGyroscope(sample);
        if (sample.AccelerationMps2.Repeats(_sameMps2)) FollowSameAcceleration(sample);
        else NoteNewAcceleration(sample);
        _previousS = sample.TimeS;
    }

    private void UpdateGyroscope(in ImuSample sample)
    {
        if (!sample.HasGyroscope || !_sameRateSince.HasGyroscope || sample.AngularRateRadps != _sameRateSince.AngularRateRadps)
        {
            sample.CopyTo(ref _sameRateSince);
            (_sum, _firstMean, _sumSinceS, GyroscopeIsStuck) = (default, default, sample.TimeS, false);
            return;
        }

        if (sample.AngularRateRadps.Length > NoTurnRadps)
        {
            // Only a motor turns at one exact rate, and then nothing shakes.
            GyroscopeIsStuck |= sample.TimeS - _sameRateSince.TimeS > LeastRepeatS
                && Math.Abs(sample.AccelerationMps2.Length - _sameRateSince.AccelerationMps2.Length) > SteadyMps2;
            return;
        }

        _sum += sample.AccelerationMps2;
        if (sample.TimeS - _sumSinceS < MeanS) return;
        if (_firstMean == Vec3.Zero) _firstMean = _sum;
        GyroscopeIsStuck |= _sum.AngleToRad(_firstMean) > LeanRad;
        (_sum, _sumSinceS) = (default, sample.TimeS);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteNewAcceleration(in ImuSample sample)
    {
        _sameMps2 = sample.AccelerationMps2;
        (_sameAccelerationSinceS, _tiltRad, AccelerometerIsStuck) = (sample.TimeS, 0, false);
    }

    private void FollowSameAcceleration(in ImuSample sample)
    {
        _tiltRad += sample.AngularRateRadps.Cross(sample.AccelerationMps2.Normalized()).Length * (sample.TimeS - _previousS);
        AccelerometerIsStuck |= sample.TimeS - _sameAccelerationSinceS > LeastRepeatS && _tiltRad > TiltRad;
    }
}
