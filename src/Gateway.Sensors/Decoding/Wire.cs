using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Decoding;

/// <summary>Encodings that several vendors share.</summary>
internal static class Wire
{
    /// <summary>Counts of a signed 16-bit value at the end of its range.</summary>
    public const double FullScale = 32768;

    /// <summary>Trimming and left-justified 12-bit values stop a clipped reading a little short of the last count.</summary>
    private const double SaturatedFraction = 0.998;

    public static Vec3 Int16LittleEndian(ReadOnlySpan<byte> bytes) =>
        new(ReadInt16LittleEndian(bytes), ReadInt16LittleEndian(bytes[2..]), ReadInt16LittleEndian(bytes[4..]));

    public static Vec3 Int16BigEndian(ReadOnlySpan<byte> bytes) =>
        new(ReadInt16BigEndian(bytes), ReadInt16BigEndian(bytes[2..]), ReadInt16BigEndian(bytes[4..]));

    /// <summary>The mark for a reading with an axis at the end of its range, which is given in the reading's unit.</summary>
    public static SampleMarks Saturation(Vec3 reading, double range = FullScale) =>
        Math.Max(Math.Abs(reading.X), Math.Max(Math.Abs(reading.Y), Math.Abs(reading.Z))) >= SaturatedFraction * range
            ? SampleMarks.Saturated
            : SampleMarks.None;

    /// <summary>The low byte of the sum.</summary>
    public static byte Sum(ReadOnlySpan<byte> bytes)
    {
        var sum = 0;
        foreach (var value in bytes) sum += value;
        return (byte)sum;
    }
}
