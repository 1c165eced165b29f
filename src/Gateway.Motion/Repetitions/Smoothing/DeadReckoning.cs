namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>Integrates a sensor's readings into orientation and velocity, and follows how errors spread into them.</summary>
internal sealed class DeadReckoning
{
    private Vec3 _accelerometerBiasMps2, _gyroscopeScale, _accelerometerScale;
    private Vec3 _gyroscopeSkew, _gyroscopeSecondSkew, _accelerometerSkew;
    private double _gyroscopeDelayS;

    /// <summary>Sensor to earth, z up. The heading is arbitrary and steady.</summary>
    public Quat Orientation { get; set; } = Quat.Identity;

    public Vec3 VelocityMps { get; set; }

    public Vec3 GyroscopeBiasRadps { get; private set; }

    /// <summary>Takes the sensor's errors to be these, laid out as an <see cref="ErrorState"/>.</summary>
    public void Calibrate(ReadOnlySpan<double> errors)
    {
        GyroscopeBiasRadps = ErrorState.Part(errors, ErrorState.GyroscopeBias);
        _accelerometerBiasMps2 = ErrorState.Part(errors, ErrorState.AccelerometerBias);
        _gyroscopeScale = ErrorState.Part(errors, ErrorState.GyroscopeScale);
        _accelerometerScale = ErrorState.Part(errors, ErrorState.AccelerometerScale);
        _gyroscopeSkew = ErrorState.Part(errors, ErrorState.GyroscopeSkew);
        _gyroscopeSecondSkew = ErrorState.Part(errors, ErrorState.GyroscopeSecondSkew);
        _accelerometerSkew = ErrorState.Part(errors, ErrorState.AccelerometerSkew);
        _gyroscopeDelayS = errors[ErrorState.GyroscopeDelay];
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
            Add(transition, ErrorState.Attitude, ErrorState.GyroscopeSkew + axis, step * rate[(axis + 1) % 3]);
            Add(transition, ErrorState.Attitude, ErrorState.GyroscopeSecondSkew + axis, step * rate[(axis + 2) % 3]);
            Add(transition, ErrorState.Velocity, ErrorState.AccelerometerSkew + axis, step * acceleration[(axis + 1) % 3]);
        }

        Add(transition, ErrorState.Velocity, ErrorState.GyroscopeDelay, Orientation.Rotate(rate).Cross(force) * Grid.StepS);

        // Whatever tilts the estimate lets some of gravity into the velocity.
        for (var axis = 0; axis < 3; axis++)
        {
            var (next, last) = ((axis + 1) % 3, (axis + 2) % 3);
            var row = transition.Row(ErrorState.Velocity + axis);
            ErrorState.AddScaled(row, transition.Row(ErrorState.Attitude + next), force[last] * Grid.StepS);
            ErrorState.AddScaled(row, transition.Row(ErrorState.Attitude + last), -force[next] * Grid.StepS);
        }
    }

    /// <summary>A reading, corrected and turned into the earth frame by the present orientation.</summary>
    public Vec3 EarthForce(Vec3 readingMps2) => Orientation.Rotate(Acceleration(readingMps2));

    private Vec3 EarthForce(in ImuSample sample)
    {
        var acceleration = Acceleration(sample.AccelerationMps2);
        return Orientation.Rotate(acceleration + (Rate(sample.AngularRateRadps) * _gyroscopeDelayS).Cross(acceleration));
    }

    private Vec3 Rate(Vec3 readingRadps) =>
        Undistort(readingRadps - GyroscopeBiasRadps, _gyroscopeScale, _gyroscopeSkew, _gyroscopeSecondSkew);

    private Vec3 Acceleration(Vec3 readingMps2) =>
        Undistort(readingMps2 - _accelerometerBiasMps2, _accelerometerScale, _accelerometerSkew, Vec3.Zero);

    private static Vec3 Undistort(Vec3 v, Vec3 scale, Vec3 skew, Vec3 secondSkew) => v - new Vec3(
        scale.X * v.X + skew.X * v.Y + secondSkew.X * v.Z,
        scale.Y * v.Y + skew.Y * v.Z + secondSkew.Y * v.X,
        scale.Z * v.Z + skew.Z * v.X + secondSkew.Z * v.Y);

    private static void Add(double[] matrix, int firstRow, int column, Vec3 amount)
    {
        var at = firstRow * ErrorState.Size + column;
        matrix[at] += amount.X;
        matrix[at + ErrorState.Size] += amount.Y;
        matrix[at + 2 * ErrorState.Size] += amount.Z;
    }
}
