namespace Gateway.Motion.Repetitions;

/// <summary>Integrates a sensor's readings into orientation and velocity, and follows how errors spread into them.</summary>
internal sealed class DeadReckoning
{
    private Vec3 _accelerometerBiasMps2, _gyroscopeScale, _accelerometerScale;
    private double _gyroscopeDelayS;

    /// <summary>Sensor to earth, z up. The heading is arbitrary and steady.</summary>
    public Quat Orientation { get; private set; } = Quat.Identity;

    public Vec3 VelocityMps { get; private set; }

    public Vec3 GyroscopeBiasRadps { get; private set; }

    /// <summary>Starts again from rest. It keeps what it knows of the sensor, and the last heading as the best guess.</summary>
    public void Level(Vec3 accelerationMps2)
    {
        Orientation = Quat.Between(Orientation.Rotate(Acceleration(accelerationMps2)), Vec3.UnitZ) * Orientation;
        VelocityMps = Vec3.Zero;
    }

    /// <summary>Moves on by one tick, and brings the driven rows of the errors' <paramref name="transition"/> along.</summary>
    public void Advance(in ImuSample before, in ImuSample now, double[] transition)
    {
        var rate = Rate((before.AngularRateRadps + now.AngularRateRadps) / 2);
        var acceleration = Acceleration(now.AccelerationMps2);
        var forceBefore = EarthForce(before);
        Orientation = (Orientation * Quat.FromRotationVector(rate * Grid.StepS)).Normalized();
        var force = (forceBefore + EarthForce(now)) / 2;
        VelocityMps += (force - Vec3.UnitZ * Units.GravityMps2) * Grid.StepS;

        for (var axis = 0; axis < 3; axis++)
        {
            var step = Orientation.Rotate(axis == 0 ? Vec3.UnitX : axis == 1 ? Vec3.UnitY : Vec3.UnitZ) * -Grid.StepS;
            Add(transition, ErrorState.Attitude, ErrorState.GyroscopeBias + axis, step);
            Add(transition, ErrorState.Attitude, ErrorState.GyroscopeScale + axis, step * rate[axis]);
            Add(transition, ErrorState.Velocity, ErrorState.AccelerometerBias + axis, step);
            Add(transition, ErrorState.Velocity, ErrorState.AccelerometerScale + axis, step * acceleration[axis]);
        }

        Add(transition, ErrorState.Velocity, ErrorState.GyroscopeDelay, Orientation.Rotate(rate).Cross(force) * Grid.StepS);

        // Whatever tilts the estimate lets some of gravity into the velocity.
        for (var column = 0; column < ErrorState.Size; column++)
        {
            var tilt = new Vec3(transition.Row(0)[column], transition.Row(1)[column], transition.Row(2)[column]);
            Add(transition, ErrorState.Velocity, column, tilt.Cross(force) * Grid.StepS);
        }
    }

    public void Correct(ReadOnlySpan<double> error)
    {
        Orientation = Quat.FromRotationVector(ErrorState.Part(error, ErrorState.Attitude)) * Orientation;
        VelocityMps += ErrorState.Part(error, ErrorState.Velocity);
        GyroscopeBiasRadps += ErrorState.Part(error, ErrorState.GyroscopeBias);
        _accelerometerBiasMps2 += ErrorState.Part(error, ErrorState.AccelerometerBias);
        _gyroscopeScale += ErrorState.Part(error, ErrorState.GyroscopeScale);
        _accelerometerScale += ErrorState.Part(error, ErrorState.AccelerometerScale);
        _gyroscopeDelayS += error[ErrorState.GyroscopeDelay];
    }

    /// <summary>A reading, corrected and turned into the earth frame by the present orientation.</summary>
    public Vec3 EarthForce(Vec3 readingMps2) => Orientation.Rotate(Acceleration(readingMps2));

    private Vec3 EarthForce(in ImuSample sample)
    {
        var acceleration = Acceleration(sample.AccelerationMps2);
        return Orientation.Rotate(acceleration + (Rate(sample.AngularRateRadps) * _gyroscopeDelayS).Cross(acceleration));
    }

    private Vec3 Rate(Vec3 readingRadps) => Unscale(readingRadps - GyroscopeBiasRadps, _gyroscopeScale);

    private Vec3 Acceleration(Vec3 readingMps2) => Unscale(readingMps2 - _accelerometerBiasMps2, _accelerometerScale);

    private static Vec3 Unscale(Vec3 v, Vec3 error) => new(v.X * (1 - error.X), v.Y * (1 - error.Y), v.Z * (1 - error.Z));

    private static void Add(double[] matrix, int firstRow, int column, Vec3 amount)
    {
        var at = firstRow * ErrorState.Size + column;
        matrix[at] += amount.X;
        matrix[at + ErrorState.Size] += amount.Y;
        matrix[at + 2 * ErrorState.Size] += amount.Z;
    }
}
