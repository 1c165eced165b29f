namespace Gateway.Motion.Inertial;

/// <summary>
/// Integrates the gyroscope alone. The frame that this gives, the gyroscope's frame, starts as the sensor's own and then only
/// drifts, so in it gravity and north are nearly constant.
/// </summary>
internal sealed class Strapdown
{
    /// <summary>A MEMS sensor's own low-pass filter makes it at least this late, even after a step's integration.</summary>
    private const double SensorDelayS = 0.002;

    /// <summary>The share of a reading that may be missing when it is saturated, or wrong when it is bridged.</summary>
    private const double SaturatedShare = 0.5, BridgedShare = 0.1;

    private Quat _toFrame = Quat.Identity;
    private Vec3 _rateRadps, _accelerationMps2;
    private bool _hasStarted;
    private IntervalSums _sums;
    private SensorErrors _errors = new();

    public ref SensorErrors Errors => ref _errors;

    public ref readonly IntervalSums Sums => ref _sums;

    /// <summary>From the sensor's axes to the gyroscope's frame, at the time of the latest sample.</summary>
    public Quat Orientation => _toFrame * Quat.FromRotationVector(_rateRadps * SensorDelayS);

    public void Add(in ImuSample sample)
    {
        var unbiasedRadps = sample.AngularRateRadps - _errors.GyroscopeBiasRadps;
        var rateRadps = unbiasedRadps - _errors.GyroscopeGain * unbiasedRadps;

        // The cross product is the coning correction: an axis that moves within a step leaves a turn behind.
        var turnRad = rateRadps * Grid.StepS + _rateRadps.Cross(rateRadps) * (Grid.StepS * Grid.StepS / 12);
        if (_hasStarted) _toFrame *= Quat.FromRotationVector(turnRad);

        var axes = Mat3.From(_toFrame.Inverse());
        var sensedMps2 = sample.AccelerationMps2 - _errors.AccelerometerBiasMps2;
        var swingMps3 = rateRadps.Cross(sensedMps2) * axes;
        var accelerationMps2 = sensedMps2 * axes - swingMps3 * _errors.SkewS;
        if (sample.IsSaturated || sample.IsBridged) Doubt(sample, rateRadps, accelerationMps2);
        (_rateRadps, _accelerationMps2, _hasStarted) = (rateRadps, accelerationMps2, true);

        _sums.Samples++;
        _sums.AccelerationMps2 += accelerationMps2;
        _sums.RunningAccelerationMps2 += _sums.AccelerationMps2;
        _sums.SquaredAccelerationM2ps4 += accelerationMps2.LengthSquared;
        _sums.RateRadps += unbiasedRadps;
        _sums.SquaredRateRad2ps2 += rateRadps.LengthSquared;
        _sums.SwingMps3 += swingMps3;
        _sums.Axes += axes;
        _sums.AxesByRateX += axes * rateRadps.X;
        _sums.AxesByRateY += axes * rateRadps.Y;
        _sums.AxesByRateZ += axes * rateRadps.Z;
    }

    public void StartInterval() => (_sums, _toFrame) = (default, _toFrame.Normalized());

    private void Doubt(in ImuSample sample, Vec3 rateRadps, Vec3 accelerationMps2)
    {
        var share = sample.IsSaturated ? SaturatedShare : BridgedShare;
        _sums.DoubtfulRateRadps += share * rateRadps.Length;
        _sums.DoubtfulAccelerationMps2 += share * (sample.IsSaturated ? accelerationMps2 : accelerationMps2 - _accelerationMps2).Length;
    }
}
