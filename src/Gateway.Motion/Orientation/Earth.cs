namespace Gateway.Motion.Orientation;

/// <summary>What gravity and the magnetic field say about a sensor's orientation. The earth frame is east-north-up.</summary>
internal static class Earth
{
    /// <summary>The orientation with the least rotation that puts a resting sensor's acceleration straight up.</summary>
    public static Quat Level(Vec3 accelerationMps2) => Quat.Between(accelerationMps2, Vec3.UnitZ);

    /// <summary>Tilts a rotation as little as will make it put <paramref name="up"/> straight up.</summary>
    public static Quat Relevel(Quat toEarth, Vec3 up) => (Level(toEarth.Rotate(up)) * toEarth).Normalized();

    /// <summary>The turn about the vertical that brings a field, given in a level frame, to point north.</summary>
    public static double TurnToNorthRad(Vec3 levelField) => Math.Atan2(levelField.X, levelField.Y);

    public static Quat FaceNorth(Quat level, Vec3 sensorField) => Turn(TurnToNorthRad(level.Rotate(sensorField))) * level;

    /// <summary>A turn about the vertical, anticlockwise from above.</summary>
    public static Quat Turn(double angleRad) => Quat.FromAxisAngle(Vec3.UnitZ, angleRad);

    /// <summary>The same angle between −π and π.</summary>
    public static double Wrap(double angleRad) => angleRad - Math.Tau * Math.Round(angleRad / Math.Tau);

    /// <summary>Some sensors fill the magnetometer's place with zeros when it is switched off.</summary>
    public static bool HasField(in ImuSample sample) => sample.HasMagnetometer && sample.MagneticFieldUt.LengthSquared > 0;
}
