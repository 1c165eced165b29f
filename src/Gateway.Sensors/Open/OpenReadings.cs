using Gateway.Motion;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.Open.OpenFrame;

namespace Gateway.Sensors.Open;

/// <summary>The layout of what ends both a frame of samples and a log record: period, contents, ranges, then samples.</summary>
internal readonly record struct OpenReadings(int PeriodUs, byte Contents, int RangeG, int RangeDegps, int Count)
{
    public const int HeaderBytes = 6;

    private const int ReadingBytes = 6;

    private bool HasRate => (Contents & HasGyroscope) != 0;

    private bool HasField => (Contents & HasMagnetometer) != 0;

    private int SampleBytes => ReadingBytes * (1 + (HasRate ? 1 : 0) + (HasField ? 1 : 0));

    /// <summary>Null if the bytes break the specification.</summary>
    public static OpenReadings? Parse(ReadOnlySpan<byte> bytes)
    {
        var layout = new OpenReadings(ReadUInt16LittleEndian(bytes), bytes[2], bytes[3], ReadUInt16LittleEndian(bytes[4..]), 0);
        var (count, leftOver) = Math.DivRem(bytes.Length - HeaderBytes, layout.SampleBytes);
        if (leftOver != 0 || layout.Contents > (HasGyroscope | HasMagnetometer)) return null;
        if (layout.PeriodUs == 0 || layout.RangeG == 0 || layout is { HasRate: true, RangeDegps: 0 }) return null;
        return layout with { Count = count };
    }

    /// <summary>One sample of the bytes that were parsed.</summary>
    public ImuSample Sample(ReadOnlySpan<byte> bytes, int index, long firstTimeUs)
    {
        var readings = bytes.Slice(HeaderBytes + index * SampleBytes, SampleBytes);
        var acceleration = Wire.Int16LittleEndian(readings);
        var rate = HasRate ? Wire.Int16LittleEndian(readings[ReadingBytes..]) : default;
        var marks = (HasRate ? SampleMarks.Gyroscope : 0) | (HasField ? SampleMarks.Magnetometer : 0);
        return new(
            (firstTimeUs + (long)index * PeriodUs) / 1e6,
            acceleration * (RangeG * Units.GravityMps2 / Wire.FullScale),
            rate * (RangeDegps * Units.RadPerDeg / Wire.FullScale),
            HasField ? Wire.Int16LittleEndian(readings[^ReadingBytes..]) * UtPerCount : default,
            marks | Wire.Saturation(acceleration) | Wire.Saturation(rate));
    }
}
