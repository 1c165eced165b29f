using Gateway.Motion.Signals;

namespace Gateway.Motion.Joints;

/// <summary>
/// The acceleration of any point fixed to one sensor, in that sensor's earth frame, once a step. It is band-passed: slow
/// changes are mostly gravity leaking through tilt errors, and fast ones are skin.
/// </summary>
internal sealed class PointMotion
{
    /// <summary>Headings change slowly, so they are worked on only every tenth tick.</summary>
    public const int StepTicks = 10;
    public const double StepS = StepTicks * Grid.StepS;

    private static readonly Biquad[] Band = Butterworth.BandPass(1, 0.4, 2.5, 1 / StepS);

    private readonly VectorFilter _own = new(Band), _alongX = new(Band), _alongY = new(Band), _alongZ = new(Band);
    private Vec3 _sumMps2, _lastMps2;
    private (Vec3 X, Vec3 Y, Vec3 Z) _axisRates;
    private int _steps;

    /// <summary>At the sensor itself.</summary>
    public Vec3 AccelerationMps2 { get; private set; }

    /// <summary>What a metre along each of the sensor's axes adds to the acceleration.</summary>
    public (Vec3 X, Vec3 Y, Vec3 Z) PerMetre { get; private set; }

    public bool IsReady => _steps >= 2;

    public Vec3 At(Vec3 leverM) => AccelerationMps2 + PerMetre.X * leverM.X + PerMetre.Y * leverM.Y + PerMetre.Z * leverM.Z;

    public void Restart() => _steps = 0;

    public void Add(Quat orientation, Vec3 sensorMps2) => _sumMps2 += _lastMps2 = orientation.Rotate(sensorMps2);

    public void EndStep(Quat orientation, Vec3 sensorRadps)
    {
        // The trapezoid rule makes the mean acceleration cover the same interval as the change in the axes' rates.
        var meanMps2 = (_sumMps2 - _lastMps2 / 2) / StepTicks;
        _sumMps2 = _lastMps2 / 2;

        var (earthRadps, axes, before) = (orientation.Rotate(sensorRadps), Mat3.From(orientation.Inverse()), _axisRates);
        _axisRates = (earthRadps.Cross(axes.X), earthRadps.Cross(axes.Y), earthRadps.Cross(axes.Z));
        if (_steps == 0)
        {
            _own.SettleAt(Vec3.UnitZ * Units.GravityMps2);
            _alongX.SettleAt(Vec3.Zero);
            _alongY.SettleAt(Vec3.Zero);
            _alongZ.SettleAt(Vec3.Zero);
        }
        else
        {
            AccelerationMps2 = _own.Update(meanMps2);
            PerMetre = (
                _alongX.Update((_axisRates.X - before.X) / StepS),
                _alongY.Update((_axisRates.Y - before.Y) / StepS),
                _alongZ.Update((_axisRates.Z - before.Z) / StepS));
        }

        _steps = Math.Min(_steps + 1, 2);
    }
}
