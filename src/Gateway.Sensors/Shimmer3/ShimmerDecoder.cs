using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Shimmer3;

/// <summary>
/// Decodes a Shimmer3's stream, which has no sync word, length or checksum. A packet is trusted when its timestamp follows the
/// last one and a message starts right after it; the place is found again by two packets whose timestamps are a step apart.
/// </summary>
internal sealed class ShimmerDecoder(Decoded output) : FrameDecoder(output, LongestLookBytes)
{
    public const byte Data = 0x00, Ack = 0xFF, Refusal = 0xFE, Report = 0x8A, StatusReport = 0x71, BatteryReport = 0x94;
    public const byte InquiryReply = 0x02, HardwareReply = 0x25, CalibrationReply = 0x2D, FirmwareReply = 0x2F, BoardReply = 0x65;

    private const int LongestLookBytes = 1024, TickModulus = 1 << 24;

    private readonly WrappingCounter _ticks = new(TickModulus);
    private bool _isInStep = true;

    public ShimmerBoard Board { get; set; }

    /// <summary>Its status takes two bytes, as on a 3R from firmware 1.00.027.</summary>
    public bool HasLongStatus { get; set; }

    /// <summary>Null while the sensor is being set up; once it is given, only what can come amid a stream is expected.</summary>
    public ShimmerLayout? Layout { get; set; }

    /// <summary>Forgets the cut message that a stream left running may have ended with.</summary>
    public void Reset() => ClearPending();

    protected override int TakeFrame(ReadOnlySpan<byte> bytes)
    {
        var taken = bytes[0] == Data && Layout is { } layout ? TakePacket(bytes, layout)
            : _isInStep || Layout is null ? TakeReply(bytes)
            : Noise;
        if (taken != NeedMore) _isInStep = taken != Noise;
        return taken;
    }

    private static int Ticks(ReadOnlySpan<byte> packet) => ReadInt32LittleEndian(packet) >>> 8;

    private static bool IsSteps(long? ticks, ShimmerLayout layout, double longestS) =>
        ticks >= layout.TicksPerPacket / 2 && ticks <= longestS * ShimmerLayout.TicksPerS;

    private int TakePacket(ReadOnlySpan<byte> bytes, ShimmerLayout layout)
    {
        var length = layout.PacketBytes;
        if (bytes.Length <= length) return NeedMore;
        if (bytes[length] is not (Data or Ack or Refusal or Report)) return Noise;

        var ticks = Ticks(bytes);
        var step = _ticks.StepTo(ticks);
        if (!_isInStep || !IsSteps(step, layout, longestS: 1))
        {
            if (bytes.Length < length + ShimmerLayout.HeaderBytes) return NeedMore;
            var nextStep = (Ticks(bytes[length..]) - ticks) & (TickModulus - 1);
            if (bytes[length] != Data || Math.Abs(nextStep - layout.TicksPerPacket) > layout.TicksPerPacket / 8)
            {
                // Some firmware stamps an invalid record with zero, and a record may come twice. Neither is a wrap.
                if (!_isInStep || ticks != 0 && step != 0) return Noise;
                Output.SkippedBytes += length;
                return length;
            }
        }

        Output.Samples.Add(layout.Read(bytes, _ticks.Unwrap(ticks) / ShimmerLayout.TicksPerS));
        Output.IsOneBehind = true;
        return length;
    }

    private int TakeReply(ReadOnlySpan<byte> bytes)
    {
        var isShimmer3R = Board == ShimmerBoard.Shimmer3R;
        var countOffset = ShimmerInquiry.ChannelCountOffset(Board);
        var length = bytes switch
        {
            [Ack or Refusal, ..] => 1,
            [Report] => 2,
            [Report, StatusReport, ..] => HasLongStatus ? 4 : 3,
            [Report, BatteryReport, ..] => 5,
            _ when Layout is not null => Noise,
            [HardwareReply, ..] => 2,
            [FirmwareReply, ..] => 7,
            [BoardReply, ..] => 5,
            [CalibrationReply, ..] => 1 + (isShimmer3R ? 6 : 4) * ShimmerCalibration.BlockBytes,
            [InquiryReply, ..] => countOffset + 2 + (bytes.Length > countOffset ? bytes[countOffset] : 0),
            _ => Noise,
        };
        if (length == Noise) return Noise;
        if (bytes.Length < length) return NeedMore;

        if (bytes is [Report, BatteryReport, ..])
            Output.BatteryPercent = ShimmerBattery.Percent(ReadUInt16LittleEndian(bytes[2..]));
        Output.OnReply?.Invoke(bytes[..length]);
        return length;
    }
}
