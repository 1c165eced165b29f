using System.Text;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.MetaMotion;

/// <summary>Finds a MetaMotion S's messages on its USB port, and the line of text with which it says what it is.</summary>
internal sealed class MetaMotionUsbDecoder(Decoded output, BytesHandler message) : FrameDecoder(output, byte.MaxValue + 3)
{
    public const byte Start = 0x1F, End = 0x0A;

    private const int LongestIdentityBytes = 128;

    public static ReadOnlySpan<byte> AskIdentity => "?\n"u8;

    /// <summary>The first word of the identity.</summary>
    public static ReadOnlySpan<byte> Maker => "MbientLab"u8;

    public static byte[] Frame(ReadOnlySpan<byte> message) => [Start, (byte)message.Length, .. message, End];

    /// <summary>The last word of the identity.</summary>
    public static string SerialNumberIn(byte[] identity) => Encoding.ASCII.GetString(identity).TrimEnd().Split(' ')[^1];

    protected override int TakeFrame(ReadOnlySpan<byte> bytes)
    {
        if (bytes[0] != Start) return TakeIdentity(bytes);
        if (bytes.Length < 2 || bytes.Length < bytes[1] + 3) return NeedMore;
        if (bytes[1] < 2 || bytes[bytes[1] + 2] != End) return Noise;
        message(bytes.Slice(2, bytes[1]));
        return bytes[1] + 3;
    }

    private int TakeIdentity(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith(Maker)) return Maker.StartsWith(bytes) ? NeedMore : Noise;
        var length = bytes.IndexOf(End) + 1;
        if (length == 0) return bytes.Length < LongestIdentityBytes ? NeedMore : Noise;
        Output.OnReply?.Invoke(bytes[..length]);
        return length;
    }
}
