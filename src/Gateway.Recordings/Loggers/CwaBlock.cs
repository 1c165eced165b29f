using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gateway.Motion;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Recordings.Loggers;

/// <summary>One block of an Axivity file, as Open Movement's <c>cwa.h</c> lays it out.</summary>
internal readonly ref struct CwaBlock(ReadOnlySpan<byte> bytes)
{
    public const int Bytes = 512;

    private const int SamplesAt = 30, SampleRoom = 480;
    private const byte Packed = 0x30, ThreeAxes = 0x32, SixAxes = 0x62, NineAxes = 0x92;

    private readonly ReadOnlySpan<byte> _bytes = bytes;

    /// <summary>Memory that was never written.</summary>
    public bool IsBlank => !_bytes.ContainsAnyExcept((byte)0) || !_bytes.ContainsAnyExcept((byte)0xFF);

    public bool IsSound => _bytes.StartsWith(Opening) && SumsToZero()
        && SampleBytes > 0 && Count * SampleBytes <= SampleRoom && NominalHz >= 6;

    public uint Number => ReadUInt32LittleEndian(_bytes[10..]);
    public int Count => ReadUInt16LittleEndian(_bytes[28..]);
    public bool HasGyroscope => _bytes[25] is SixAxes or NineAxes;
    public bool Resumes => (_bytes[22] & 1) != 0;

    /// <summary>The setting. The true rate is a few percent off.</summary>
    public double NominalHz => 3200.0 / (1 << (15 - (_bytes[24] & 15)));

    /// <summary>A sample, which may lie outside the block, and its time. NaN if that is no date.</summary>
    public (int Index, double TimeS) Anchor
    {
        get
        {
            var word = ReadUInt16LittleEndian(_bytes[4..]);
            var fractionS = word >= 0x8000 ? (word & 0x7FFF) / 32768.0 : 0;
            return (ReadInt16LittleEndian(_bytes[26..]) + (int)(fractionS * NominalHz), ClockS(_bytes[14..]) + fractionS);
        }
    }

    private static ReadOnlySpan<byte> Opening => [(byte)'A', (byte)'X', 0xFC, 1];

    private int SampleBytes => _bytes[25] switch { Packed => 4, ThreeAxes => 6, SixAxes => 12, NineAxes => 18, _ => 0 };

    /// <summary>How far it is from a damaged block to the next, which is nearer if a copy has lost or gained bytes.</summary>
    public static int StepToNext(ReadOnlySpan<byte> ahead) =>
        ahead[1..Math.Min(ahead.Length, Bytes + Opening.Length)].LastIndexOf(Opening) is >= 0 and var next ? next + 1 : Bytes;

    /// <summary>A packed date as seconds since 1970; NaN if it is none.</summary>
    public static double ClockS(ReadOnlySpan<byte> packed)
    {
        var bits = ReadUInt32LittleEndian(packed);
        int Field(int shift, int mask) => (int)(bits >> shift) & mask;
        var (year, month, day) = (2000 + Field(26, 63), Field(22, 15), Field(17, 31));
        var (hour, minute, second) = (Field(12, 31), Field(6, 63), Field(0, 63));
        return month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month) || hour > 23 || minute > 59
            || second > 59
            ? double.NaN
            : (new DateTime(year, month, day, hour, minute, second) - DateTime.UnixEpoch).TotalSeconds;
    }

    public void Decode(Span<ImuSample> samples)
    {
        var scales = ReadUInt16LittleEndian(_bytes[18..]);
        var temperatureC = (ReadUInt16LittleEndian(_bytes[20..]) & 0x3FF) * 75 / 256f - 50;
        var toMps2 = Units.GravityMps2 / (_bytes[25] == Packed ? 256 : 256 << (scales >> 13));
        var toRadps = 8000.0 / (1 << (scales >> 10 & 7)) / 32768 * Units.RadPerDeg;
        var marks = SampleMarks.Temperature | (HasGyroscope ? SampleMarks.Gyroscope : 0);
        var (size, hasGyroscope) = (SampleBytes, HasGyroscope);
        samples.Clear();
        for (var i = 0; i < samples.Length; i++)
        {
            ref var sample = ref samples[i];
            var counts = _bytes.Slice(SamplesAt + i * size, size);
            if (hasGyroscope) sample.AngularRateRadps = Axes(counts) * toRadps;
            if (size == 4) sample.AccelerationMps2 = Unpack(ReadInt32LittleEndian(counts)) * toMps2;
            else sample.AccelerationMps2 = Axes(hasGyroscope ? counts[6..] : counts) * toMps2;
            (sample.Marks, sample.TemperatureC) = (marks, temperatureC);
        }
    }

    /// <summary>Three signed values of ten bits, and two bits that shift them all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec3 Unpack(int word)
    {
        var shift = word >>> 30;
        return new(word << 22 >> 22 << shift, word << 12 >> 22 << shift, word << 2 >> 22 << shift);
    }

    private static Vec3 Axes(ReadOnlySpan<byte> bytes) =>
        new(ReadInt16LittleEndian(bytes), ReadInt16LittleEndian(bytes[2..]), ReadInt16LittleEndian(bytes[4..]));

    private bool SumsToZero()
    {
        var sums = Vector<ushort>.Zero;
        foreach (var words in MemoryMarshal.Cast<byte, Vector<ushort>>(_bytes)) sums += words;
        return Vector.Sum(sums) == 0;
    }
}
