using Gateway.Motion;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Shimmer3;

/// <summary>Turns one chip's counts into its unit: alignment⁻¹ × ((counts − offset) / sensitivity).</summary>
internal sealed class ShimmerCalibration
{
    public const int BlockBytes = 21;

    private readonly Vec3 _offset, _sensitivity, _perCountX, _perCountY, _perCountZ;

    /// <param name="offset">Counts at zero.</param>
    /// <param name="sensitivity">Counts per unit.</param>
    /// <param name="axes">The alignment, which swaps and flips axes.</param>
    public ShimmerCalibration(Vec3 offset, Vec3 sensitivity, ShimmerAxes axes)
    {
        // The columns of a 3 × 3 inverse are the cross products of the rows, over the determinant.
        var determinant = axes.X.Dot(axes.Y.Cross(axes.Z));
        (_offset, _sensitivity, Axes) = (offset, sensitivity, axes);
        _perCountX = axes.Y.Cross(axes.Z) / (determinant * sensitivity.X);
        _perCountY = axes.Z.Cross(axes.X) / (determinant * sensitivity.Y);
        _perCountZ = axes.X.Cross(axes.Y) / (determinant * sensitivity.Z);
    }

    public ShimmerAxes Axes { get; }

    /// <summary>
    /// Its figures are too even to have been measured. The firmware fills every empty slot with such, and for the later boards
    /// takes them from another range or another chip.
    /// </summary>
    public bool IsFiller => _offset.X == _offset.Y && _offset.Y == _offset.Z && _sensitivity.X == _sensitivity.Y && Axes.IsMakers;

    /// <summary>
    /// Reads a block as the sensor stores it. Null for a blank one: all 00 or all FF, neither of which can be inverted.
    /// </summary>
    public static ShimmerCalibration? Read(ReadOnlySpan<byte> block, double sensitivityScale = 1)
    {
        static Vec3 Row(ReadOnlySpan<byte> row) => new((sbyte)row[0] / 100.0, (sbyte)row[1] / 100.0, (sbyte)row[2] / 100.0);
        var axes = new ShimmerAxes(Row(block[12..]), Row(block[15..]), Row(block[18..]));
        var calibration =
            new ShimmerCalibration(Wire.Int16BigEndian(block), Wire.Int16BigEndian(block[6..]) * sensitivityScale, axes);
        return (calibration._perCountX + calibration._perCountY + calibration._perCountZ).IsFinite ? calibration : null;
    }

    /// <summary>The same calibration, with its results turned by a function that only swaps and flips axes.</summary>
    public ShimmerCalibration Then(Func<Vec3, Vec3> turn) =>
        new(_offset, _sensitivity, new(turn(Axes.X), turn(Axes.Y), turn(Axes.Z)));

    public Vec3 Apply(Vec3 counts)
    {
        var centred = counts - _offset;
        return _perCountX * centred.X + _perCountY * centred.Y + _perCountZ * centred.Z;
    }
}
