using Gateway.Motion.Signals;

namespace Gateway.Motion.Orientation;

/// <summary>
/// After VQF (Laidig and Seel 2023): the gyroscope alone gives a nearly inertial frame, in which the mean acceleration is
/// gravity. Heading is a separate angle, so the magnetometer cannot tilt the estimate.
/// </summary>
internal sealed class DefaultFilter : IOrientationFilter
{
    private const int MeanTicks = 3 * Grid.RateHz, HeadingTicks = 9 * Grid.RateHz, RestTicks = 150;
    private const double RestRadps = 2 * Units.RadPerDeg, RestMps2 = 0.5;

    private readonly VectorFilter _gravity = new(Butterworth.LowPass(2, 0.075));
    private Quat _toInertial = Quat.Identity, _toLevel = Quat.Identity;
    private Vec3 _gravityMps2, _recentRadps, _recentMps2;
    private long _ticks, _fields, _stillTicks, _restTicks;
    private double _headingRad;

    public bool HeadingIsMagnetic => _fields > 0;

    public Vec3 GyroscopeBiasRadps { get; private set; }

    public Quat Update(in ImuSample sample)
    {
        _ticks++;
        LearnBias(sample);
        var turn = Quat.FromRotationVector((sample.AngularRateRadps - GyroscopeBiasRadps) * Grid.StepS);
        _toInertial = (_toInertial * turn).Normalized();
        var inertialMps2 = _toInertial.Rotate(sample.AccelerationMps2);
        _gravityMps2 = _ticks <= MeanTicks ? Vec3.Lerp(_gravityMps2, inertialMps2, 1.0 / _ticks) : _gravity.Update(inertialMps2);
        if (_ticks == MeanTicks) _gravity.SettleAt(_gravityMps2);
        _toLevel = (Earth.Level(_toLevel.Rotate(_gravityMps2)) * _toLevel).Normalized();
        var level = _toLevel * _toInertial;
        if (Earth.HasField(sample))
        {
            var errorRad = Earth.Wrap(Earth.TurnToNorthRad(level.Rotate(sample.MagneticFieldUt)) - _headingRad);
            _headingRad += errorRad / Math.Min(++_fields, HeadingTicks);
        }

        return Earth.Turn(_headingRad) * level;
    }

    private void LearnBias(in ImuSample sample)
    {
        _recentRadps = Vec3.Lerp(_recentRadps, sample.AngularRateRadps, 1.0 / Math.Min(_ticks, 50));
        _recentMps2 = Vec3.Lerp(_recentMps2, sample.AccelerationMps2, 1.0 / Math.Min(_ticks, 50));
        var isStill = _recentRadps.Length < RestRadps
            && (sample.AngularRateRadps - _recentRadps).Length < RestRadps
            && (sample.AccelerationMps2 - _recentMps2).Length < RestMps2;
        _stillTicks = isStill ? _stillTicks + 1 : 0;
        if (_stillTicks >= RestTicks)
            GyroscopeBiasRadps = Vec3.Lerp(GyroscopeBiasRadps, _recentRadps, 1.0 / Math.Min(++_restTicks, HeadingTicks));
    }
}
