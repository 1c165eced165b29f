using Gateway.Motion;

namespace Gateway.Delivery.Late;

/// <summary>
/// Packs samples as the changes of whole numbers, each a zigzag varint: about 6 bytes a sample, or 11 with a gyroscope. The steps
/// are finer than any worn sensor's. The magnetic field is left out, since arm use does not read it.
/// </summary>
internal static class SampleCodec
{
    public const int MostBytesPerSample = 64;

    private const double StepsPerS = 100_000, StepsPerMps2 = 1000, StepsPerRadps = 10_000, StepsPerC = 100;

    /// <summary>Beyond what the validator lets pass, so that a wild value stays wild.</summary>
    private const double Largest = 10_000;

    private const int Time = 0, Period = 1, Marks = 2, Acceleration = 3, Rate = 6, Temperature = 9, Fields = 10;

    /// <summary>Times are counted from the first sample's, and must rise.</summary>
    public static int Encode(ReadOnlySpan<ImuSample> samples, Span<byte> bytes)
    {
        Span<long> last = stackalloc long[Fields];
        var rest = bytes;
        foreach (ref readonly var sample in samples)
        {
            var (time, marks) = ((long)Math.Round((sample.TimeS - samples[0].TimeS) * StepsPerS), sample.Marks);
            marks &= ~(SampleMarks.Magnetometer | (float.IsFinite(sample.TemperatureC) ? 0 : SampleMarks.Temperature));
            var (period, hasNewMarks) = (time - last[Time], (long)marks != last[Marks]);

            // The lowest bit says whether the marks follow.
            Write(ref rest, (period - last[Period]) << 1 | (hasNewMarks ? 1L : 0));
            (last[Time], last[Period], last[Marks]) = (time, period, (long)marks);
            if (hasNewMarks) Write(ref rest, (long)marks);
            WriteVector(ref rest, sample.AccelerationMps2, StepsPerMps2, last[Acceleration..]);
            if (sample.HasGyroscope) WriteVector(ref rest, sample.AngularRateRadps, StepsPerRadps, last[Rate..]);
            if ((marks & SampleMarks.Temperature) != 0)
                WriteChange(ref rest, sample.TemperatureC, StepsPerC, ref last[Temperature]);
        }

        return bytes.Length - rest.Length;
    }

    public static void Decode(ReadOnlySpan<byte> bytes, double firstTimeS, Span<ImuSample> samples)
    {
        Span<long> last = stackalloc long[Fields];
        foreach (ref var sample in samples)
        {
            var head = Read(ref bytes);
            last[Time] += last[Period] += head >> 1;
            if ((head & 1) != 0) last[Marks] = Read(ref bytes);
            var marks = (SampleMarks)last[Marks];
            sample = new(
                firstTimeS + last[Time] / StepsPerS,
                ReadVector(ref bytes, StepsPerMps2, last[Acceleration..]),
                (marks & SampleMarks.Gyroscope) != 0 ? ReadVector(ref bytes, StepsPerRadps, last[Rate..]) : default,
                Marks: marks,
                TemperatureC: (marks & SampleMarks.Temperature) != 0
                    ? (float)((last[Temperature] += Read(ref bytes)) / StepsPerC)
                    : 0);
        }
    }

    private static void WriteVector(ref Span<byte> bytes, Vec3 vector, double steps, scoped Span<long> last)
    {
        WriteChange(ref bytes, vector.X, steps, ref last[0]);
        WriteChange(ref bytes, vector.Y, steps, ref last[1]);
        WriteChange(ref bytes, vector.Z, steps, ref last[2]);
    }

    private static void WriteChange(ref Span<byte> bytes, double value, double steps, scoped ref long last)
    {
        var whole = (long)Math.Round((Math.Abs(value) < Largest ? value : Largest) * steps);
        Write(ref bytes, whole - last);
        last = whole;
    }

    private static void Write(ref Span<byte> bytes, long value)
    {
        var (zigzag, length) = ((ulong)(value << 1 ^ value >> 63), 0);
        for (; zigzag >= 0x80; zigzag >>= 7) bytes[length++] = (byte)(zigzag | 0x80);
        bytes[length] = (byte)zigzag;
        bytes = bytes[(length + 1)..];
    }

    private static Vec3 ReadVector(ref ReadOnlySpan<byte> bytes, double steps, scoped Span<long> last) => new(
        (last[0] += Read(ref bytes)) / steps, (last[1] += Read(ref bytes)) / steps, (last[2] += Read(ref bytes)) / steps);

    private static long Read(ref ReadOnlySpan<byte> bytes)
    {
        var (zigzag, length) = (0UL, 0);
        do zigzag |= (ulong)(bytes[length] & 0x7f) << 7 * length;
        while (bytes[length++] >= 0x80);
        bytes = bytes[length..];
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }
}
