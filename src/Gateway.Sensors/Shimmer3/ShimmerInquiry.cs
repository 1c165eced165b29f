using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Shimmer3;

/// <summary>How a Shimmer is set up, from the whole reply to the inquiry, and what would have to change.</summary>
internal sealed class ShimmerInquiry(ShimmerBoard board, byte[] reply)
{
    public const byte SetRate = 0x05, SetSensors = 0x08, SetAccelerometerRange = 0x09, SetFieldRate = 0x3A;
    public const byte SetAccelerometerRate = 0x40, SetGyroscopeRange = 0x49, SetGyroscopeRate = 0x4C;

    /// <summary>The gyroscope, the magnetometer and the wide-range accelerometer, in the three bytes of the selection.</summary>
    private const int NeededSensors = 0x1060;

    private readonly int _configuration = ReadInt32LittleEndian(reply.AsSpan(3));

    public int TicksPerPacket { get; } = Math.Max(1, (int)ReadUInt16LittleEndian(reply.AsSpan(1)));

    public byte[] Channels { get; } = reply[(ChannelCountOffset(board) + 2)..];

    public int AccelerometerRange => _configuration >> 2 & 3;

    /// <summary>The 3R keeps a third bit in its fifth byte of configuration.</summary>
    public int GyroscopeRange => (_configuration >> 16 & 3) | (board == ShimmerBoard.Shimmer3R ? reply[7] & 4 : 0);

    public static int ChannelCountOffset(ShimmerBoard board) => board == ShimmerBoard.Shimmer3R ? 10 : 7;

    /// <summary>
    /// The commands for ±8 g, ±2000 °/s and the rate, less those already in force: each erases a page of flash.
    /// Channels that the owner has switched on stay on if we can skip over them.
    /// </summary>
    public List<byte[]> ChangesFor(int ticksPerPacket)
    {
        // Each chip must keep up with the packets, at 51.2 or 102.4 Hz.
        var isFast = ShimmerLayout.TicksPerS / ticksPerPacket > 100;
        var (accelerometerRange, gyroscopeRange, gyroscopeRate, accelerometerRate, fieldRate) = board switch
        {
            ShimmerBoard.First => (2, 3, isFast ? 0x4D : 0x9B, isFast ? 6 : 5, 6),
            ShimmerBoard.Later => (3, 3, isFast ? 0x4D : 0x9B, isFast ? 5 : 4, isFast ? 3 : 2),
            _ => (2, 4, isFast ? 6 : 5, isFast ? 6 : 5, 3),
        };
        (byte Command, int Now, int Wanted)[] chips =
        [
            (SetAccelerometerRange, AccelerometerRange, accelerometerRange),
            (SetGyroscopeRange, GyroscopeRange, gyroscopeRange),
            (SetGyroscopeRate, _configuration >> 8 & 0xFF, gyroscopeRate),
            (SetAccelerometerRate, _configuration >> 4 & 0xF, accelerometerRate),
            (SetFieldRate, _configuration >> 18 & 7, fieldRate),
        ];

        List<byte[]> changes = [];
        var sensors = Channels.Aggregate(0, (bits, id) => bits | (SensorBit(id) ?? 0));
        if ((sensors & NeededSensors) != NeededSensors || Channels.Any(id => SensorBit(id) is null))
        {
            sensors |= NeededSensors;
            changes.Add([SetSensors, (byte)sensors, (byte)(sensors >> 8), (byte)(sensors >> 16)]);
        }

        if (TicksPerPacket != ticksPerPacket) changes.Add([SetRate, (byte)ticksPerPacket, (byte)(ticksPerPacket >> 8)]);
        changes.AddRange(chips.Where(chip => chip.Now != chip.Wanted).Select(chip => new[] { chip.Command, (byte)chip.Wanted }));
        return changes;
    }

    /// <summary>The bit of the selection that brings a channel; null for a channel whose width we do not know.</summary>
    private int? SensorBit(byte channel) => channel switch
    {
        <= 0x02 => 0x80,
        0x03 => 0x2000,
        <= 0x06 => 0x1000,
        <= 0x09 => 0x20,
        <= 0x0C => 0x40,
        _ when board == ShimmerBoard.Shimmer3R => null,

        // Analogue inputs.
        0x0D => 0x02,
        0x0E => 0x01,
        >= 0x0F and <= 0x12 => 0x800 >> (channel - 0x0F),
        0x13 => 0x800000,

        // Pressure, skin conductance, the two ExG chips (status, 24 bits, 16 bits), and the strain bridge.
        0x1A or 0x1B => 0x40000,
        0x1C => 0x04,
        0x1D or 0x20 => 0,
        0x1E or 0x1F => 0x10,
        0x21 or 0x22 => 0x08,
        0x23 or 0x24 => 0x100000,
        0x25 or 0x26 => 0x80000,
        0x27 or 0x28 => 0x8000,
        _ => null,
    };
}
