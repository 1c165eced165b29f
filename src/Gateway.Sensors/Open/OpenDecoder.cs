using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;
using static Gateway.Sensors.Open.OpenFrame;

namespace Gateway.Sensors.Open;

/// <summary>Decodes the project's own protocol for home-made sensors.</summary>
internal sealed class OpenDecoder(Decoded output) : FrameDecoder(output, HeaderBytes + byte.MaxValue + CrcBytes)
{
    /// <summary>
    /// Noise passes the CRC once in 65,536 tries, so one frame of a later version is not enough to refuse a sensor.
    /// </summary>
    private const int NewerFramesToRefuse = 2;

    private readonly WrappingCounter _microseconds = new(1L << 32), _sequence = new(1 << 16);
    private float? _temperatureC;
    private long _lastMicroseconds;
    private int _newerFrames;

    /// <summary>Takes each <see cref="OpenLogStatus"/> and <see cref="OpenLogRecord"/>.</summary>
    public Action<OpenLogMessage>? OnLogMessage { get; set; }

    /// <summary>The samples that are taken while a stream is paused are not lost.</summary>
    public void ExpectNewStream() => _lastMicroseconds = long.MaxValue;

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
            LogStatus => PassOn(OpenLogStatus.Parse(payload)),
            LogRecord => PassOn(OpenLogRecord.Parse(payload)),
            _ => true,
        };
        if (!isUnderstood) Output.SkippedBytes += end + CrcBytes;
        return end + CrcBytes;
    }

    private bool PassOn(OpenLogMessage? message)
    {
        if (message is not null) OnLogMessage?.Invoke(message);
        return message is not null;
    }

    private bool TakeSamples(ReadOnlySpan<byte> payload)
    {
        if (payload.Length <= SamplesHeaderBytes || OpenReadings.Parse(payload[6..]) is not { } readings) return false;
        var timeUs = _microseconds.Unwrap(ReadUInt32LittleEndian(payload[2..]));
        CountLoss(ReadUInt16LittleEndian(payload), readings.Count, timeUs);
        Output.RateHz = 1e6 / readings.PeriodUs;
        for (var index = 0; index < readings.Count; index++)
        {
            var sample = readings.Sample(payload[6..], index, timeUs);
            Output.Samples.Add(_temperatureC is { } temperatureC
                ? sample with { Marks = sample.Marks | SampleMarks.Temperature, TemperatureC = temperatureC }
                : sample);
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
