using System.Buffers;
using System.Buffers.Binary;

namespace Gateway.Sensors.Polar;

/// <summary>A whole message of a Polar's file service.</summary>
/// <param name="Result">0 if all went well.</param>
/// <param name="Data">What was asked for.</param>
internal sealed record PolarMessage(int Result, ReadOnlyMemory<byte> Data)
{
    public const int NoSuchFile = 103, Busy = 202, BatteryLow = 209;

    /// <summary>Not the sensor's: packets of the message were lost, or it is longer than the sensor's memory.</summary>
    public const int Damaged = -1;
}

/// <summary>Cuts messages of a Polar's file service into packets, and joins them. Each packet begins with its place.</summary>
internal sealed class PolarPackets
{
    public const int MostMessageBytes = 16 << 20;

    private const int NotFirst = 1, KindMask = 6, More = 6, Last = 2;

    private ArrayBufferWriter<byte>? _message;
    private int _counter;

    /// <summary>Of the message that is arriving.</summary>
    public int ReceivedBytes => _message?.WrittenCount ?? 0;

    public static IEnumerable<byte[]> Cut(byte[] message, int packetBytes)
    {
        for (int at = 0, counter = 0; at < message.Length; at += packetBytes - 1, counter++)
        {
            var end = Math.Min(message.Length, at + packetBytes - 1);
            var place = (at == 0 ? 0 : NotFirst) | (end == message.Length ? Last : More) | (counter & 15) << 4;
            yield return [(byte)place, .. message.AsSpan(at..end)];
        }
    }

    /// <summary>Passes over what is left of a message that is no longer wanted.</summary>
    public void Abandon() => _message = null;

    /// <summary>Returns the message that this packet ends, if any.</summary>
    public PolarMessage? Join(ReadOnlySpan<byte> packet)
    {
        if (packet.IsEmpty) return null;
        if ((packet[0] & NotFirst) == 0) (_message, _counter) = (new(), 0);
        if (_message is not { } message) return null;

        var (kind, isNext) = (packet[0] & KindMask, packet[0] >> 4 == (_counter++ & 15));
        if (kind != More || !isNext || message.WrittenCount > MostMessageBytes) _message = null;
        if (!isNext || message.WrittenCount > MostMessageBytes) return new(PolarMessage.Damaged, default);
        if (kind is not (More or Last))
            return new(packet.Length < 3 ? PolarMessage.Damaged : BinaryPrimitives.ReadUInt16LittleEndian(packet[1..]), default);

        message.Write(packet[1..]);
        return kind == Last ? new(0, message.WrittenMemory) : null;
    }
}
