using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.Open.OpenFrame;

namespace Gateway.Sensors.Open;

/// <summary>Decodes the project's own protocol for home-made sensors.</summary>
internal sealed class OpenDecoder(Decoded output) : FrameDecoder(output, HeaderBytes + byte.MaxValue + CrcBytes)
{
    private const int ReadingBytes = 6;

    /// <summary>
    /// Noise passes the CRC once in 65,536 tries, so one frame of a later version is not enough to refuse a sensor.
    /// </summary>
    private const int NewerFramesToRefuse = 2;

    private readonly WrappingCounter _microseconds = new(1L << 32), _sequence = new(1 << 16);
    private float? _temperatureC;
    private long _lastMicroseconds;
    private int _newerFrames;

    protected override int TakeFrame(ReadOnlySpan<byte> bytes)
    {
        if (bytes is [not Sync0, ..] or [_, not Sync1, ..]) return Noise;
        if (bytes.Length < HeaderBytes) return NeedMore;
        var end = HeaderBytes + bytes[4];
        if (bytes.Length < end + CrcBytes) return NeedMore;
        if (Crc(bytes[2..end]) != ReadUInt16LittleEndian(bytes[end..])) return Noise;

        var payload = bytes[HeaderBytes..end];
        _newerFrames = bytes[2] > OpenFrame.Version ? _newerFrames + 1 : 0;
        if (_newerFrames >= NewerFramesToRefuse)
            Output.Refusal = $"It speaks the newer version {bytes[2]} of the open protocol. Update the gateway.";
        var isUnderstood = bytes[2] == OpenFrame.Version && bytes[3] switch
        {
            Samples => TakeSamples(payload),
            Status => TakeStatus(payload),
            _ => true,
        };
        if (!isUnderstood) Output.SkippedBytes += end + CrcBytes;
        return end + CrcBytes;
    }

    private bool TakeSamples(ReadOnlySpan<byte> payload)
    {
        if (payload.Length <= SamplesHeaderBytes) return false;
        var (periodUs, contents) = (ReadUInt16LittleEndian(payload[6..]), payload[8]);
        var (rangeG, rangeDegps) = (payload[9], ReadUInt16LittleEndian(payload[10..]));
        var (hasRate, hasField) = ((contents & HasGyroscope) != 0, (contents & HasMagnetometer) != 0);
        var sampleBytes = ReadingBytes * (1 + (hasRate ? 1 : 0) + (hasField ? 1 : 0));
        var readings = payload[SamplesHeaderBytes..];
        if (readings.Length % sampleBytes != 0 || contents > (HasGyroscope | HasMagnetometer)) return false;
        if (periodUs == 0 || rangeG == 0 || hasRate && rangeDegps == 0) return false;

        var timeUs = _microseconds.Unwrap(ReadUInt32LittleEndian(payload[2..]));
        CountLoss(ReadUInt16LittleEndian(payload), readings.Length / sampleBytes, timeUs);
        Output.RateHz = 1e6 / periodUs;
        var marks = (hasRate ? SampleMarks.Gyroscope : 0) | (hasField ? SampleMarks.Magnetometer : 0)
            | (_temperatureC is null ? 0 : SampleMarks.Temperature);
        for (; !readings.IsEmpty; readings = readings[sampleBytes..], timeUs += periodUs)
        {
            var acceleration = Wire.Int16LittleEndian(readings);
            var rate = hasRate ? Wire.Int16LittleEndian(readings[ReadingBytes..]) : default;
            Output.Samples.Add(new(
                timeUs / 1e6,
                acceleration * (rangeG * Units.GravityMps2 / Wire.FullScale),
                rate * (rangeDegps * Units.RadPerDeg / Wire.FullScale),
                hasField ? Wire.Int16LittleEndian(readings[(sampleBytes - ReadingBytes)..]) * UtPerCount : default,
                marks | Wire.Saturation(acceleration) | Wire.Saturation(rate),
                _temperatureC ?? 0));
        }

        return true;
    }

    /// <summary>Time that runs backwards shows a restart, whose jump in the sequence is no loss.</summary>
    private void CountLoss(int firstSequence, int count, long timeUs)
    {
        var lost = timeUs > _lastMicroseconds ? Math.Max(0, _sequence.StepTo(firstSequence) - 1 ?? 0) : 0;
        Output.LostSamples = (Output.LostSamples ?? 0) + lost;
        _sequence.Unwrap(firstSequence + count - 1);
        _lastMicroseconds = timeUs;
    }

    private bool TakeStatus(ReadOnlySpan<byte> payload)
    {
        if (payload.Length < StatusBytes) return false;
        Output.BatteryPercent = payload[2] <= 100 ? payload[2] : null;
        _temperatureC =
            ReadInt16LittleEndian(payload[3..]) is not TemperatureUnknown and var hundredths ? hundredths / 100f : null;
        Output.OnReply?.Invoke(payload);
        return true;
    }
}
