namespace Gateway.Motion.Calibration;

/// <summary>What is taken out of one sensor's readings, in its own axes. The default takes out nothing.</summary>
/// <param name="OffsetMps2">What each axis of the accelerometer reads when it should read zero.</param>
/// <param name="ScaleError">The share by which each reads too much, once its offset is gone.</param>
/// <param name="GyroscopeBiasRadps">What the gyroscope reads at rest.</param>
internal readonly record struct SensorCorrection(Vec3 OffsetMps2, Vec3 ScaleError, Vec3 GyroscopeBiasRadps)
{
    public Vec3 Apply(Vec3 accelerationMps2)
    {
        var (x, y, z) = accelerationMps2 - OffsetMps2;
        return new(x / (1 + ScaleError.X), y / (1 + ScaleError.Y), z / (1 + ScaleError.Z));
    }

    public void Apply(ref ImuSample sample)
    {
        sample.AccelerationMps2 = Apply(sample.AccelerationMps2);
        if (sample.HasGyroscope) sample.AngularRateRadps -= GyroscopeBiasRadps;
    }

    /// <summary>The most that the two can disagree on an acceleration of 1 g.</summary>
    public double ApartMps2(in SensorCorrection other) =>
        (OffsetMps2 - other.OffsetMps2).Length + (ScaleError - other.ScaleError).Length * Units.GravityMps2;
}
