using Gateway.Motion;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Shimmer3;

/// <summary>Turns one chip's counts into its unit: alignment⁻¹ × ((counts − offset) / sensitivity).</summary>
internal sealed class ShimmerCalibration
{
    public const int BlockBytes = 21;

    private readonly Vec3 _offset, _perCountX, _perCountY, _perCountZ;

    /// <param name="offset">Counts at zero.</param>
    /// <param name="sensitivity">Counts per unit.</param>
    /// <param name="rows">The alignment, which swaps and flips axes.</param>
    public ShimmerCalibration(Vec3 offset, Vec3 sensitivity, (Vec3 X, Vec3 Y, Vec3 Z) rows)
    {
        // The columns of a 3 × 3 inverse are the cross products of the rows, over the determinant.
        var determinant = rows.X.Dot(rows.Y.Cross(rows.Z));
        _offset = offset;
        _perCountX = rows.Y.Cross(rows.Z) / (determinant * sensitivity.X);
        _perCountY = rows.Z.Cross(rows.X) / (determinant * sensitivity.Y);
        _perCountZ = rows.X.Cross(rows.Y) / (determinant * sensitivity.Z);
    }

    /// <summary>
    /// Reads a block as the sensor stores it. Null for a blank one: all 00 or all FF, neither of which can be inverted.
    /// </summary>
    public static ShimmerCalibration? Read(ReadOnlySpan<byte> block, double sensitivityScale = 1)
    {
        static Vec3 Row(ReadOnlySpan<byte> row) => new Vec3((sbyte)row[0], (sbyte)row[1], (sbyte)row[2]) / 100;
        var rows = (Row(block[12..]), Row(block[15..]), Row(block[18..]));
        var calibration =
            new ShimmerCalibration(Wire.Int16BigEndian(block), Wire.Int16BigEndian(block[6..]) * sensitivityScale, rows);
        return (calibration._perCountX + calibration._perCountY + calibration._perCountZ).IsFinite ? calibration : null;
    }

    public Vec3 Apply(Vec3 counts)
    {
        var centred = counts - _offset;
        return _perCountX * centred.X + _perCountY * centred.Y + _perCountZ * centred.Z;
    }
}
