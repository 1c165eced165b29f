namespace Gateway.Motion.Orientation;

/// <summary>
/// What the filters of Madgwick and Mahony share: each turns the gyroscope's estimate towards the measured directions of
/// gravity and north. Unlike the originals, they start from the first sample's orientation and so need no time to converge.
/// </summary>
internal abstract class ComplementaryFilter : IOrientationFilter
{
    private Quat? _orientation;

    public bool HeadingIsMagnetic { get; private set; }

    public Vec3 GyroscopeBiasRadps { get; protected set; }

    public Quat Update(in ImuSample sample)
    {
        var orientation = _orientation is { } last
            ? (last * Quat.FromRotationVector(CorrectedRateRadps(last, sample) * Grid.StepS)).Normalized()
            : Earth.Level(sample.AccelerationMps2);
        if (!HeadingIsMagnetic && Earth.HasField(sample))
            (orientation, HeadingIsMagnetic) = (Earth.FaceNorth(orientation, sample.MagneticFieldUt), true);
        _orientation = orientation;
        return orientation;
    }

    /// <summary>The rate to turn at, given the sum of measured × expected directions in the sensor's axes.</summary>
    protected abstract Vec3 CorrectedRateRadps(Vec3 measuredRadps, Vec3 error);

    private Vec3 CorrectedRateRadps(Quat orientation, in ImuSample sample)
    {
        var earthAxes = Mat3.From(orientation);
        var error = sample.AccelerationMps2.Normalized().Cross(earthAxes.Z);
        if (!Earth.HasField(sample)) return CorrectedRateRadps(sample.AngularRateRadps, error);

        // The field is expected to dip as it is measured to, and to point north.
        var field = sample.MagneticFieldUt.Normalized();
        var (east, north, up) = earthAxes * field;
        var expected = earthAxes.Y * Math.Sqrt(east * east + north * north) + earthAxes.Z * up;
        return CorrectedRateRadps(sample.AngularRateRadps, error + field.Cross(expected));
    }
}
