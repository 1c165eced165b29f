using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Polar;

/// <summary>The settings of one kind of measurement: those on offer, or those in force.</summary>
internal sealed class PolarSettings
{
    private const byte RateId = 0, BitsId = 1, RangeId = 2, ChannelsId = 4, FactorId = 5;

    private readonly Dictionary<byte, List<int>> _values = [];

    /// <summary>Each is an id, a count and values. Reading ends at an id whose values are of a size unknown.</summary>
    public PolarSettings(ReadOnlySpan<byte> bytes)
    {
        while (bytes is [var id, var count, .. var rest] && SizeOf(id) is > 0 and var size && rest.Length >= count * size)
        {
            var values = _values[id] = [];
            for (bytes = rest; values.Count < count; bytes = bytes[size..])
                values.Add(size switch { 1 => bytes[0], 2 => ReadUInt16LittleEndian(bytes), _ => ReadInt32LittleEndian(bytes) });
        }
    }

    /// <summary>0 if it is not given.</summary>
    public int RateHz => First(RateId) ?? 0;

    /// <summary>In g or °/s; null if it is not given.</summary>
    public int? Range => First(RangeId);

    /// <summary>What to multiply the counts of a compressed frame by.</summary>
    public double Factor => First(FactorId) is { } bits ? BitConverter.Int32BitsToSingle(bits) : 1;

    /// <summary>Picks from what is on offer the nearest to a rate and a range, in three channels of 16 bits.</summary>
    public byte[] Choose(double rateHz, int range) =>
        [.. Nearest(RateId, rateHz), .. Nearest(BitsId, 16), .. Nearest(RangeId, range), .. Nearest(ChannelsId, 3)];

    private static int SizeOf(byte id) =>
        id switch { RateId or BitsId or RangeId => 2, ChannelsId => 1, 3 or FactorId => 4, _ => 0 };

    private int? First(byte id) => _values.GetValueOrDefault(id) is [var first, ..] ? first : null;

    private byte[] Nearest(byte id, double wanted)
    {
        if (_values.GetValueOrDefault(id) is not [_, ..] offered) return [];
        var value = offered.MinBy(value => Math.Abs(value - wanted));
        return SizeOf(id) == 1 ? [id, 1, (byte)value] : [id, 1, (byte)value, (byte)(value >> 8)];
    }
}
