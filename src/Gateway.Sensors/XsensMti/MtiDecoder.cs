using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.XsensMti;

/// <summary>Decodes Xbus frames, and the MTData2 items in them, in all four number formats.</summary>
internal sealed class MtiDecoder(Decoded output) : FrameDecoder(output, LongestDataBytes + 7)
{
    public const byte Preamble = 0xFA, Bus = 0xFF;
    public const byte MeasuringAck = 0x11, Data = 0x36, WakeUp = 0x3E, Error = 0x42;
    public const ushort Counter = 0x1020, Time = 0x1060, Temperature = 0x0810, Status = 0xE020;
    public const ushort Acceleration = 0x4020, RateOfTurn = 0x8020, MagneticField = 0xC020;
    public const double TicksPerS = 10_000;

    /// <summary>The unit is about the earth's field, taken as 50 µT.</summary>
    public const double UtPerUnit = 50;

    private const int LongestDataBytes = 2048, ExtendedLength = 0xFF, QuantityMask = 0xFFF0, FormatMask = 3;
    private const uint AccelerationOrRateClipped = 0x3F00, TicksPerDay = 864_000_000, TicksPerMinute = 600_000;

    private readonly WrappingCounter _ticks = new(1L << 32), _counter = new(1 << 16);
    private uint _lastTicks, _daysInTicks;
    private bool _isFirstAfterStart;

    /// <summary>The code of the latest error message.</summary>
    public byte? LastError { get; private set; }

    /// <summary>A whole frame, with a short length.</summary>
    public static byte[] Frame(byte id, ReadOnlySpan<byte> data = default)
    {
        byte[] frame = [Preamble, Bus, id, (byte)data.Length, .. data, 0];
        frame[^1] = (byte)-Wire.Sum(frame.AsSpan(1));
        return frame;
    }

    protected override int TakeFrame(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [not Preamble, ..] or [_, not Bus, ..]) return Noise;
        if (bytes.Length < 5 || bytes[3] == ExtendedLength && bytes.Length < 6) return NeedMore;
        var (start, length) = bytes[3] == ExtendedLength ? (6, ReadUInt16BigEndian(bytes[4..])) : (4, (int)bytes[3]);
        if (length > LongestDataBytes) return Noise;
        var end = start + length + 1;
        if (bytes.Length < end) return NeedMore;
        if (Wire.Sum(bytes[1..end]) != 0) return Noise;

        if (bytes[2] == Data) return TakeItems(bytes.Slice(start, length)) ? end : Noise;
        if (bytes[2] == Error && length > 0) LastError = bytes[start];
        _isFirstAfterStart |= bytes[2] is MeasuringAck or WakeUp;
        Output.OnReply?.Invoke(bytes[2..(end - 1)]);
        return end;
    }

    /// <summary>
    /// The size says which format it is, but for the two that take four bytes. The format bits have been seen wrong.
    /// </summary>
    private static double Number(ReadOnlySpan<byte> bytes, int id) => bytes.Length switch
    {
        4 => (id & FormatMask) == 1 ? ReadInt32BigEndian(bytes) / (double)(1 << 20) : ReadSingleBigEndian(bytes),
        6 => ReadInt16BigEndian(bytes[4..]) + ReadUInt32BigEndian(bytes) / (double)(1L << 32),
        _ => ReadDoubleBigEndian(bytes),
    };

    private static Vec3 Vector(ReadOnlySpan<byte> bytes, int id)
    {
        var size = bytes.Length / 3;
        return new(Number(bytes[..size], id), Number(bytes.Slice(size, size), id), Number(bytes[(2 * size)..], id));
    }

    /// <summary>
    /// An 8-bit sum passes one damaged frame in 256; few of those also have items that end where the data does.
    /// </summary>
    private static bool IsWellFormed(ReadOnlySpan<byte> items)
    {
        while (items.Length >= 3 && items.Length >= 3 + items[2]) items = items[(3 + items[2])..];
        return items.IsEmpty;
    }

    private bool TakeItems(ReadOnlySpan<byte> items)
    {
        if (!IsWellFormed(items)) return false;
        var (timeS, isClipped) = (Decoded.NoTime, false);
        float? temperatureC = null;
        Vec3? accelerationMps2 = null, rateRadps = null, fieldUt = null;
        for (; !items.IsEmpty; items = items[(3 + items[2])..])
        {
            var id = ReadUInt16BigEndian(items);
            var value = items.Slice(3, items[2]);
            switch (id & QuantityMask, value.Length)
            {
                case (Counter, 2): CountLoss(ReadUInt16BigEndian(value)); break;
                case (Time, 4): timeS = Unwrap(ReadUInt32BigEndian(value)) / TicksPerS; break;
                case (Acceleration, 12 or 18 or 24): accelerationMps2 = Vector(value, id); break;
                case (RateOfTurn, 12 or 18 or 24): rateRadps = Vector(value, id); break;
                case (MagneticField, 12 or 18 or 24): fieldUt = Vector(value, id) * UtPerUnit; break;
                case (Temperature, 4 or 6 or 8): temperatureC = (float)Number(value, id); break;
                case (Status, 4): isClipped = (ReadUInt32BigEndian(value) & AccelerationOrRateClipped) != 0; break;
            }
        }

        var marks = (rateRadps is null ? 0 : SampleMarks.Gyroscope) | (fieldUt is null ? 0 : SampleMarks.Magnetometer)
            | (temperatureC is null ? 0 : SampleMarks.Temperature) | (isClipped ? SampleMarks.Saturated : 0);

        // The first acceleration after a start reads about a quarter low.
        if (accelerationMps2 is { } measured && !_isFirstAfterStart)
            Output.Samples.Add(new(timeS, measured, rateRadps ?? default, fieldUt ?? default, marks, temperatureC ?? 0));
        _isFirstAfterStart = false;
        return true;
    }

    private void CountLoss(ushort counter)
    {
        var lost = _isFirstAfterStart ? 0 : Math.Max(0, _counter.StepTo(counter) - 1 ?? 0);
        Output.LostSamples = (Output.LostSamples ?? 0) + lost;
        _counter.Unwrap(counter);
    }

    /// <summary>Some series wrap after 2³² ticks and some after a day.</summary>
    private long Unwrap(uint ticks)
    {
        if (_lastTicks is > TicksPerDay - TicksPerMinute and < TicksPerDay && ticks < TicksPerMinute) _daysInTicks += TicksPerDay;
        _lastTicks = ticks;
        return _ticks.Unwrap(ticks + _daysInTicks);
    }
}
