using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Judges, half a second at a time, whether a sensor's acceleration is in the right unit and includes gravity.</summary>
internal sealed class GravityCheck
{
    private const double WindowS = 0.5;

    // No arm falls freely or pulls 6 g for a whole window.
    private const double LeastMeanG = 0.3, MostMeanG = 6;

    // At rest the size of the acceleration barely varies, and the sensor barely turns.
    private const double RestSpread = 0.02, RestRateRadps = 0.3;

    private double _startS, _sum, _sumOfSquares, _sumOfSquaredRates;
    private int _count;
    private bool? _isRight;

    /// <summary>Within what a poorly calibrated sensor reads at rest.</summary>
    public static bool IsOneG(double accelerationMps2) => Math.Abs(accelerationMps2 / Units.GravityMps2 - 1) < 0.2;

    /// <summary>Null until the first window is complete.</summary>
    public bool? Update(in ImuSample sample)
    {
        if (_count == 0) _startS = sample.TimeS;
        var squared = sample.AccelerationMps2.LengthSquared;
        _sum += Math.Sqrt(squared);
        _sumOfSquares += squared;
        _sumOfSquaredRates += sample.AngularRateRadps.LengthSquared;
        _count++;
        if (sample.TimeS - _startS < WindowS) return _isRight;

        var mean = _sum / _count;
        var isAtRest = _sumOfSquares / _count - mean * mean < RestSpread * RestSpread * mean * mean
            && _sumOfSquaredRates / _count < RestRateRadps * RestRateRadps;
        if (IsOneG(mean)) _isRight = true;
        else if (isAtRest || mean / Units.GravityMps2 is < LeastMeanG or > MostMeanG) _isRight = false;
        else _isRight ??= true;

        (_count, _sum, _sumOfSquares, _sumOfSquaredRates) = (0, 0, 0, 0);
        return _isRight;
    }
}
