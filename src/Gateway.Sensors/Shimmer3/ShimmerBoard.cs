using static Gateway.Sensors.Shimmer3.ShimmerAxes;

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

    /// <summary>The minor revision of older boards that were built with the later chips.</summary>
    private const byte RefittedMinor = 171;

    // Counts per unit for each range code. The later accelerometer's codes are 2, 16, 4 and 8 g, in that order.
    private static readonly double[] GyroscopeCounts = [131, 65.5, 32.8, 16.4];
    private static readonly double[] FirstWideCounts = [1631, 815, 408, 135], LaterWideCounts = [1671, 209, 836, 418];
    private static readonly double[] Shimmer3RWideCounts = [1671, 836, 418, 209];

    public static ShimmerBoard Of(byte hardware, byte boardId, byte major, byte minor) => (hardware, boardId, major) switch
    {
        (Shimmer3RHardware, _, _) => ShimmerBoard.Shimmer3R,
        (_, 31, >= 6) or (_, 36 or 38 or 47 or 48, >= 3) or (_, 49, >= 2) => ShimmerBoard.Later,
        _ => minor == RefittedMinor ? ShimmerBoard.Later : ShimmerBoard.First,
    };

    // The nominal figures, for a chip that has not been calibrated at its range. Null where the firmware's own will do.
    public static ShimmerCalibration? LowNoiseDefault(this ShimmerBoard board) => board switch
    {
        ShimmerBoard.First => Even(2047, 83, Swapped),
        ShimmerBoard.Later => Even(2253, 92, Swapped),
        _ => null,
    };

    public static ShimmerCalibration WideRangeDefault(this ShimmerBoard board, int rangeCode) => board switch
    {
        ShimmerBoard.First => Even(0, FirstWideCounts[rangeCode], Flipped),
        ShimmerBoard.Later => Even(0, LaterWideCounts[rangeCode], Turned),
        _ => Even(0, Shimmer3RWideCounts[rangeCode], Swapped),
    };

    /// <summary>The 3R's LSM6DSV gives 0.004375 °/s a count at code 0, by ST's driver. Its firmware is up to 2 % off.</summary>
    public static ShimmerCalibration GyroscopeDefault(this ShimmerBoard board, int rangeCode) => board == ShimmerBoard.Shimmer3R
        ? Even(0, 1000 / 4.375 / (1 << rangeCode), Flipped)
        : Even(0, GyroscopeCounts[rangeCode], Swapped);

    public static ShimmerCalibration? MagnetometerDefault(this ShimmerBoard board) => board switch
    {
        ShimmerBoard.First => null,
        ShimmerBoard.Later => Even(0, 667, Turned),
        _ => Even(0, 667, Reversed),
    };

    private static ShimmerCalibration Even(double offset, double sensitivity, ShimmerAxes axes) =>
        new(new(offset, offset, offset), new(sensitivity, sensitivity, sensitivity), axes);
}
