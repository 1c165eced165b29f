namespace Gateway.Motion.Inertial;

/// <summary>What has been learnt of one sensor's faults, in its own axes.</summary>
internal struct SensorErrors()
{
    public Vec3 GyroscopeBiasRadps;

    /// <summary>Errors of scale on the diagonal, and of the axes' alignment off it.</summary>
    public Mat3 GyroscopeGain;

    public Vec3 AccelerometerBiasMps2;

    /// <summary>
    /// How much older the acceleration is than the integrated orientation. Half a step if both are sampled together, since
    /// a rate stands for the middle of its step; the sensor's own filters move it either way.
    /// </summary>
    public double SkewS = 0.003;
}
