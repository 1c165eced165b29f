using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Open;

/// <summary>What a log command asks for. See firmware-protocols/open.md.</summary>
internal enum OpenLogAction : byte
{
    Ask,
    SetRate,
    PauseStream,
    Read,
    Release,
}

/// <summary>What a sensor sends about its log.</summary>
internal abstract record OpenLogMessage
{
    public static byte[] Command(byte token, OpenLogAction action, uint first = 0, uint second = 0)
    {
        Span<byte> payload = stackalloc byte[10];
        (payload[0], payload[1]) = (token, (byte)action);
        WriteUInt32LittleEndian(payload[2..], first);
        WriteUInt32LittleEndian(payload[6..], second);
        return OpenFrame.Build(OpenFrame.LogCommand, payload);
    }
}

/// <summary>The answer to every log command. The log holds the records from <c>Oldest</c> up to, but not, <c>Next</c>.</summary>
internal sealed record OpenLogStatus(
    byte Token, ulong SerialNumber, uint Run, long TimeUs, int RateHz, uint Oldest, uint Next, uint Capacity) : OpenLogMessage
{
    private const int Bytes = 35;

    public uint Held => Next - Oldest;

    public static OpenLogStatus? Parse(ReadOnlySpan<byte> payload) => payload.Length < Bytes ? null : new(
        payload[0], ReadUInt64LittleEndian(payload[1..]), ReadUInt32LittleEndian(payload[9..]),
        ReadInt64LittleEndian(payload[13..]), ReadUInt16LittleEndian(payload[21..]), ReadUInt32LittleEndian(payload[23..]),
        ReadUInt32LittleEndian(payload[27..]), ReadUInt32LittleEndian(payload[31..]));
}

/// <summary>One record of the log.</summary>
/// <param name="Number">Its place in the log.</param>
/// <param name="Run">The run of the clock that timed it.</param>
/// <param name="Samples">Empty if the sensor could not read it back; null if it breaks the specification.</param>
internal sealed record OpenLogRecord(uint Number, uint Run, ImuSample[]? Samples) : OpenLogMessage
{
    private const int NumberBytes = 4, ReadingsAt = 16;

    public static OpenLogRecord? Parse(ReadOnlySpan<byte> payload)
    {
        if (payload.Length < NumberBytes) return null;
        var number = ReadUInt32LittleEndian(payload);
        if (payload.Length == NumberBytes) return new(number, 0, []);
        if (payload.Length < ReadingsAt + OpenReadings.HeaderBytes) return new(number, 0, null);
        if (OpenReadings.Parse(payload[ReadingsAt..]) is not { } readings) return new(number, 0, null);

        var (samples, timeUs) = (new ImuSample[readings.Count], ReadInt64LittleEndian(payload[8..]));
        for (var index = 0; index < samples.Length; index++)
            samples[index] = readings.Sample(payload[ReadingsAt..], index, timeUs);
        return new(number, ReadUInt32LittleEndian(payload[4..]), samples);
    }
}
