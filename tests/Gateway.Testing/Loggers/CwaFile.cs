using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Testing.Loggers;

/// <summary>Writes an Axivity file from Open Movement's description. It shares no code with the reader.</summary>
/// <param name="Start">Of the first sample, on the logger's clock.</param>
internal sealed record CwaFile(DateTime Start)
{
    public const int HeaderBytes = 1024, BlockBytes = 512;

    /// <summary>The logger is set to 100 Hz, and runs at this.</summary>
    public double TrueRateHz { get; init; } = 100;

    public uint Serial { get; init; } = 4711;
    public DateTime? SetAt { get; init; }

    /// <summary>Older firmware stamps whole seconds only.</summary>
    public bool HasFractions { get; init; } = true;

    /// <summary>Makes it an AX6.</summary>
    public Func<double, Vec3>? RateDps { get; init; }

    public Func<double, double> TemperatureC { get; init; } = _ => 31;

    public int SamplesInBlock => RateDps is null ? 120 : 40;

    public byte[] Bytes(double durationS, Func<double, Vec3> accelerationG)
    {
        var bytes = new MemoryStream();
        Write(bytes, durationS, accelerationG);
        return bytes.ToArray();
    }

    public void Write(Stream file, double durationS, Func<double, Vec3> accelerationG)
    {
        var header = new byte[HeaderBytes];
        new byte[] { 0x4D, 0x44, 0xFC, 3, (byte)(RateDps is null ? 0 : 0x64) }.CopyTo(header, 0);
        WriteUInt16LittleEndian(header.AsSpan(5), (ushort)Serial);
        WriteUInt16LittleEndian(header.AsSpan(11), (ushort)(Serial >> 16));
        if (SetAt is { } setAt) WriteUInt32LittleEndian(header.AsSpan(37), Pack(setAt));
        "_sc=Greta+Privat&_sn=born+1951-07-23"u8.CopyTo(header.AsSpan(64));
        file.Write(header);
        for (var number = 0; number < Math.Round(durationS * TrueRateHz) / SamplesInBlock; number++)
            file.Write(Block(number, accelerationG));
    }

    /// <summary>Makes a block's checksum right.</summary>
    public static void Seal(Span<byte> block)
    {
        var sum = 0;
        for (var at = 0; at < BlockBytes - 2; at += 2) sum += ReadUInt16LittleEndian(block[at..]);
        WriteUInt16LittleEndian(block[(BlockBytes - 2)..], (ushort)-sum);
    }

    public static uint Pack(DateTime time) => (uint)(time.Year - 2000) << 26
        | (uint)(time.Month << 22 | time.Day << 17 | time.Hour << 12 | time.Minute << 6 | time.Second);

    private static void WriteAxes(Span<byte> to, Vec3 counts)
    {
        for (var axis = 0; axis < 3; axis++) WriteInt16LittleEndian(to[(2 * axis)..], (short)Math.Round(counts[axis]));
    }

    private static int Packed(Vec3 counts)
    {
        var shift = 0;
        while (shift < 3 && Math.Max(Math.Abs(counts.X), Math.Max(Math.Abs(counts.Y), Math.Abs(counts.Z))) > 511 << shift)
            shift++;
        int Bits(double value) => (int)Math.Round(value / (1 << shift)) & 0x3FF;
        return Bits(counts.X) | Bits(counts.Y) << 10 | Bits(counts.Z) << 20 | shift << 30;
    }

    private byte[] Block(int number, Func<double, Vec3> accelerationG)
    {
        var (bytes, first) = (new byte[BlockBytes], (long)number * SamplesInBlock);
        var block = bytes.AsSpan();
        var stamp = Start.AddSeconds((first + SamplesInBlock) / TrueRateHz);
        var fractionS = stamp.Ticks % TimeSpan.TicksPerSecond / 1e7;
        var fraction = (int)(fractionS * 32768);
        var samplesAfterSecond = HasFractions ? fraction * 100 / 32768 : (int)Math.Round(fractionS * TrueRateHz);

        new byte[] { 0x41, 0x58, 0xFC, 1 }.CopyTo(block);
        WriteUInt16LittleEndian(block[4..], (ushort)(HasFractions ? 0x8000 | fraction : 17));
        WriteInt32LittleEndian(block[10..], number);
        WriteUInt32LittleEndian(block[14..], Pack(stamp));

        // For an AX6, 4096 counts to a g and 2000 °/s.
        WriteUInt16LittleEndian(block[18..], (ushort)(RateDps is null ? 0 : 4 << 13 | 2 << 10));
        WriteUInt16LittleEndian(block[20..], (ushort)Math.Round((TemperatureC(first / TrueRateHz) + 50) * 256 / 75));
        (block[22], block[24], block[25]) = ((byte)(number == 0 ? 1 : 0), 0x4A, (byte)(RateDps is null ? 0x30 : 0x62));
        WriteInt16LittleEndian(block[26..], (short)(SamplesInBlock - samplesAfterSecond));
        WriteUInt16LittleEndian(block[28..], (ushort)SamplesInBlock);
        for (var i = 0; i < SamplesInBlock; i++)
        {
            var timeS = (first + i) / TrueRateHz;
            if (RateDps is null)
            {
                WriteInt32LittleEndian(block[(30 + 4 * i)..], Packed(accelerationG(timeS) * 256));
                continue;
            }

            WriteAxes(block[(30 + 12 * i)..], RateDps(timeS) * (32768.0 / 2000));
            WriteAxes(block[(36 + 12 * i)..], accelerationG(timeS) * 4096);
        }

        Seal(block);
        return bytes;
    }
}
