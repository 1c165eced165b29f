using Gateway.Motion;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Polar;

/// <summary>A reading in SI units, or in µT, at a time in seconds since 1970 by the sensor's clock.</summary>
internal readonly record struct PolarReading(double TimeS, Vec3 Value, SampleMarks Saturation);

/// <summary>Decodes the successive frames of one measurement, from a stream or a recording.</summary>
internal sealed class PolarFrames(PolarSettings settings)
{
    public const byte Acceleration = 0x02, AngularRate = 0x05, MagneticField = 0x06, TypeMask = 0x3F;
    public const int HeaderBytes = 10;

    /// <summary>A Polar counts from the year 2000.</summary>
    public const double EpochS = 946_684_800;

    private const byte Compressed = 0x80;
    private const double UtPerGauss = 100;

    /// <summary>The vendor's own recordings are 1.2 % off their rate. More than this shows a lost frame.</summary>
    private const double MostRateError = 0.05;

    private readonly List<Vec3> _counts = [];
    private double _lastS = double.NaN, _periodS = 1.0 / settings.RateHz;

    /// <summary>The time of the last sample of a frame that has at least its header.</summary>
    public static double TimeOf(ReadOnlySpan<byte> frame) => EpochS + ReadUInt64LittleEndian(frame[1..]) / 1e9;

    /// <summary>Appends a frame's readings. False, with none, if it is damaged or of an unknown format.</summary>
    public bool Decode(ReadOnlySpan<byte> frame, List<PolarReading> readings)
    {
        if (frame.Length <= HeaderBytes || LayoutOf(frame, settings.Factor) is not { Unit: > 0 } layout) return false;
        _counts.Clear();
        var isWhole = frame[9] >= Compressed ? ReadDeltas(frame[HeaderBytes..], layout) : ReadPlain(frame[HeaderBytes..], layout);
        if (!isWhole) return false;

        var timeS = TimeOf(frame);
        var periodS = (timeS - _lastS) / _counts.Count;
        if (Math.Abs(periodS * settings.RateHz - 1) < MostRateError) _periodS = periodS;
        _lastS = timeS;
        var range = settings.Range * ((frame[0] & TypeMask) == Acceleration ? Units.GravityMps2 : Units.RadPerDeg);
        for (var i = 0; i < _counts.Count; i++)
        {
            var value = _counts[i] * layout.Unit;
            var canClip = range is not null && (frame[0] & TypeMask) != MagneticField;
            var saturation = canClip ? Wire.Saturation(value, range!.Value) : SampleMarks.None;
            readings.Add(new(timeS - (_counts.Count - 1 - i) * _periodS, value, saturation));
        }

        return true;
    }

    private static Layout LayoutOf(ReadOnlySpan<byte> frame, double factor) => (frame[0] & TypeMask, frame[9]) switch
    {
        (Acceleration, <= 2 and var size) => new(size + 1, Units.GravityMps2 / 1000),
        (Acceleration, Compressed) => new(2, factor * Units.GravityMps2),
        (Acceleration, Compressed + 1) => new(2, factor * Units.GravityMps2 / 1000),
        (AngularRate, Compressed) => new(2, factor * Units.RadPerDeg),
        (AngularRate, Compressed + 1) => new(4, factor * Units.RadPerDeg, IsFloat: true),
        (MagneticField, Compressed) => new(2, factor * UtPerGauss),
        (MagneticField, Compressed + 1) => new(2, factor * UtPerGauss / 1000, Channels: 4),
        _ => default,
    };

    /// <summary>A signed number of up to 32 bits, least significant first.</summary>
    private static int Bits(ReadOnlySpan<byte> bytes, int fromBit, int count)
    {
        long word = 0;
        for (var at = (fromBit + count - 1) >> 3; at >= fromBit >> 3; at--) word = word << 8 | bytes[at];
        return count == 0 ? 0 : (int)(word << (64 - count - (fromBit & 7)) >> (64 - count));
    }

    private bool ReadPlain(ReadOnlySpan<byte> bytes, Layout layout)
    {
        var bits = 8 * layout.Bytes;
        for (; bytes.Length >= 3 * layout.Bytes; bytes = bytes[(3 * layout.Bytes)..])
            _counts.Add(new(Bits(bytes, 0, bits), Bits(bytes, bits, bits), Bits(bytes, 2 * bits, bits)));
        return bytes.IsEmpty;
    }

    /// <summary>One whole sample, then blocks: a width in bits, a count of samples, and each sample's change.</summary>
    private bool ReadDeltas(ReadOnlySpan<byte> bytes, Layout layout)
    {
        if (bytes.Length < layout.Channels * layout.Bytes) return false;
        Span<int> sample = stackalloc int[layout.Channels];
        for (var channel = 0; channel < sample.Length; channel++)
            sample[channel] = Bits(bytes, 8 * channel * layout.Bytes, 8 * layout.Bytes);
        _counts.Add(layout.ValueOf(sample));

        for (bytes = bytes[(layout.Channels * layout.Bytes)..]; bytes is [var width, var count, .. var block];)
        {
            var length = (width * count * sample.Length + 7) / 8;
            if (width > 32 || length > block.Length) return false;
            for (int i = 0, bit = 0; i < count; i++)
            {
                for (var channel = 0; channel < sample.Length; channel++, bit += width)
                    sample[channel] += Bits(block, bit, width);
                _counts.Add(layout.ValueOf(sample));
            }

            bytes = block[length..];
        }

        return bytes.IsEmpty;
    }

    /// <summary>The bytes of one value, and the SI value of one count.</summary>
    private readonly record struct Layout(int Bytes, double Unit, int Channels = 3, bool IsFloat = false)
    {
        public Vec3 ValueOf(ReadOnlySpan<int> sample) => IsFloat
            ? new(BitConverter.Int32BitsToSingle(sample[0]), BitConverter.Int32BitsToSingle(sample[1]),
                BitConverter.Int32BitsToSingle(sample[2]))
            : new(sample[0], sample[1], sample[2]);
    }
}
