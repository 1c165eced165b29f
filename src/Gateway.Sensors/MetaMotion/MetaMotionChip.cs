namespace Gateway.Sensors.MetaMotion;

/// <summary>The registers and codes of one motion chip, which differ between the MetaMotion R and S.</summary>
/// <param name="Module">The first byte of all its messages.</param>
/// <param name="Single">The register of single samples.</param>
/// <param name="Packed">The register of three samples at once.</param>
/// <param name="FilterBits">The high bits of its rate setting.</param>
/// <param name="Ranges">For each range, its code and counts per g or per degree a second. The first is the one to set.</param>
internal sealed record MetaMotionChip(byte Module, byte Single, byte Packed, byte FilterBits, (byte Code, double Counts)[] Ranges)
{
    public const byte Accelerometer = 0x03, Gyroscope = 0x13;

    private static readonly (byte, double)[] GyroscopeRanges = [(0, 16.4), (1, 32.8), (2, 65.6), (3, 131.2), (4, 262.4)];

    public static MetaMotionChip Bmi160Accelerometer { get; } =
        new(Accelerometer, 0x04, 0x1C, 0x20, [(0x08, 4096), (0x03, 16384), (0x05, 8192), (0x0C, 2048)]);

    public static MetaMotionChip Bmi270Accelerometer { get; } =
        new(Accelerometer, 0x04, 0x05, 0xA0, [(2, 4096), (0, 16384), (1, 8192), (3, 2048)]);

    public static MetaMotionChip Bmi160Gyroscope { get; } = new(Gyroscope, 0x05, 0x07, 0x20, GyroscopeRanges);

    public static MetaMotionChip Bmi270Gyroscope { get; } = new(Gyroscope, 0x04, 0x05, 0x20, GyroscopeRanges);

    public bool IsBmi270 => this == Bmi270Accelerometer || this == Bmi270Gyroscope;

    /// <summary>The chip that a module's description names; null for one that we do not know.</summary>
    public static MetaMotionChip? Of(ReadOnlySpan<byte> description) => description switch
    {
        [Accelerometer, _, 1, ..] => Bmi160Accelerometer,
        [Accelerometer, _, 4, ..] => Bmi270Accelerometer,
        [Gyroscope, _, 0, ..] => Bmi160Gyroscope,
        [Gyroscope, _, 1, ..] => Bmi270Gyroscope,
        _ => null,
    };

    /// <summary>Rate code 6 is 25 Hz, and each code above doubles it.</summary>
    public static double RateHz(byte setting) => 25 * Math.Pow(2, (setting & 0x0F) - 6);

    public byte RateSetting(double rateHz) => (byte)(FilterBits | (6 + (int)Math.Round(Math.Log2(rateHz / 25))));

    /// <summary>Null for a code that the chip does not have.</summary>
    public double? CountsPerUnit(byte rangeCode) =>
        Array.Find(Ranges, range => range.Code == rangeCode).Counts is > 0 and var counts ? counts : null;
}

/// <summary>One stream that the gateway asked for, and the scale that the board confirmed.</summary>
internal sealed record MetaMotionStream(MetaMotionChip Chip, byte Register, double CountsPerUnit);
