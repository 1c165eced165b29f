using Gateway.Motion;

namespace Gateway.Sensors.Shimmer3;

/// <summary>The generations of board differ in their chips, and so in codes, byte order and factory calibration.</summary>
internal enum ShimmerBoard
{
    First,
    Later,
    Shimmer3R,
}

/// <summary>The facts of each generation.</summary>
internal static class ShimmerBoards
{
    public const byte Shimmer3Hardware = 3, Shimmer3RHardware = 10;

    private static readonly (Vec3, Vec3, Vec3) Swapped = (-Vec3.UnitY, -Vec3.UnitX, -Vec3.UnitZ);
    private static readonly (Vec3, Vec3, Vec3) Turned = (-Vec3.UnitY, Vec3.UnitX, -Vec3.UnitZ);
    private static readonly (Vec3, Vec3, Vec3) Flipped = (-Vec3.UnitX, Vec3.UnitY, -Vec3.UnitZ);

    // Counts per unit for each range code. The later accelerometer's codes are 2, 16, 4 and 8 g, in that order.
    private static readonly double[] GyroscopeCounts = [131, 65.5, 32.8, 16.4];
    private static readonly double[] FirstWideCounts = [1631, 815, 408, 135], LaterWideCounts = [1671, 209, 836, 418];

    public static ShimmerBoard Of(byte hardware, byte boardId, byte major) => (hardware, boardId, major) switch
    {
        (Shimmer3RHardware, _, _) => ShimmerBoard.Shimmer3R,
        (_, 31, >= 6) or (_, 38 or 47 or 48, >= 3) or (_, 49, >= 2) => ShimmerBoard.Later,
        _ => ShimmerBoard.First,
    };

    /// <summary>The commands for ±8 g and ±2000 °/s, and for each chip to keep up with packets at 51.2 or 102.4 Hz.</summary>
    public static byte[][] ChipSettings(this ShimmerBoard board, bool isFast)
    {
        var (accelerometerRange, gyroscopeRange, gyroscopeRate, accelerometerRate, fieldRate) = board switch
        {
            ShimmerBoard.First => (2, 3, isFast ? 0x4D : 0x9B, isFast ? 6 : 5, 6),
            ShimmerBoard.Later => (3, 3, isFast ? 0x4D : 0x9B, isFast ? 5 : 4, isFast ? 3 : 2),
            _ => (2, 4, isFast ? 6 : 5, isFast ? 6 : 5, 3),
        };
        return
        [
            [0x09, (byte)accelerometerRange], [0x49, (byte)gyroscopeRange],
            [0x4C, (byte)gyroscopeRate], [0x40, (byte)accelerometerRate], [0x3A, (byte)fieldRate],
        ];
    }

    // The factory calibrations, for a sensor whose own are blank. Null where we know of none.
    public static ShimmerCalibration? LowNoiseDefault(this ShimmerBoard board) => board switch
    {
        ShimmerBoard.First => Even(2047, 83, Swapped),
        ShimmerBoard.Later => Even(2253, 92, Swapped),
        _ => null,
    };

    public static ShimmerCalibration? WideRangeDefault(this ShimmerBoard board, int rangeCode) => board switch
    {
        ShimmerBoard.First => Even(0, FirstWideCounts[rangeCode], Flipped),
        ShimmerBoard.Later => Even(0, LaterWideCounts[rangeCode], Turned),
        _ => null,
    };

    public static ShimmerCalibration? GyroscopeDefault(this ShimmerBoard board, int rangeCode) =>
        board == ShimmerBoard.Shimmer3R ? null : Even(0, GyroscopeCounts[rangeCode], Swapped);

    public static ShimmerCalibration? MagnetometerDefault(this ShimmerBoard board) =>
        board == ShimmerBoard.Later ? Even(0, 667, Turned) : null;

    private static ShimmerCalibration Even(double offset, double sensitivity, (Vec3, Vec3, Vec3) rows) =>
        new(new(offset, offset, offset), new(sensitivity, sensitivity, sensitivity), rows);
}
