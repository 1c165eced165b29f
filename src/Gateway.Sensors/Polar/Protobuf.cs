using System.Buffers.Binary;

namespace Gateway.Sensors.Polar;

/// <summary>The little of Protocol Buffers that a Polar's file service needs: a message is a row of fields.</summary>
internal sealed class Protobuf
{
    private const int Varint = 0, Fixed64 = 1, Delimited = 2, Fixed32 = 5;

    private readonly List<(int Field, ulong Number, byte[] Bytes)> _fields = [];

    /// <summary>Reads the fields up to the first that is damaged.</summary>
    public Protobuf(ReadOnlySpan<byte> message)
    {
        while (TryReadVarint(ref message, out var key))
        {
            ulong number = 0;
            ulong length = (key & 7) switch { Fixed64 => 8, Fixed32 => 4, Varint or Delimited => 0, _ => ulong.MaxValue };
            if ((key & 7) == Varint && !TryReadVarint(ref message, out number)) return;
            if ((key & 7) == Delimited && !TryReadVarint(ref message, out length)) return;
            if (length > (ulong)message.Length) return;
            _fields.Add(((int)(key >> 3), number, message[..(int)length].ToArray()));
            message = message[(int)length..];
        }
    }

    public static byte[] Number(int field, ulong value) => [.. VarintOf((ulong)field << 3 | Varint), .. VarintOf(value)];

    public static byte[] Number(int field, int value) => Number(field, (ulong)value);

    public static byte[] Float(int field, float value)
    {
        var bytes = new byte[sizeof(float)];
        BinaryPrimitives.WriteSingleLittleEndian(bytes, value);
        return [.. VarintOf((ulong)field << 3 | Fixed32), .. bytes];
    }

    /// <summary>Text, or a message within a message.</summary>
    public static byte[] Bytes(int field, ReadOnlySpan<byte> value) =>
        [.. VarintOf((ulong)field << 3 | Delimited), .. VarintOf((ulong)value.Length), .. value];

    public bool Has(int field) => _fields.Exists(known => known.Field == field);

    /// <summary>0 if it is absent.</summary>
    public long NumberAt(int field) => (long)_fields.Find(known => known.Field == field).Number;

    public byte[] BytesAt(int field) => _fields.Find(known => known.Field == field).Bytes ?? [];

    public IEnumerable<Protobuf> MessagesAt(int field) =>
        _fields.Where(known => known.Field == field).Select(known => new Protobuf(known.Bytes));

    private static List<byte> VarintOf(ulong value)
    {
        List<byte> bytes = [];
        for (; value >= 0x80; value >>= 7) bytes.Add((byte)(value | 0x80));
        bytes.Add((byte)value);
        return bytes;
    }

    private static bool TryReadVarint(ref ReadOnlySpan<byte> bytes, out ulong value)
    {
        value = 0;
        for (var shift = 0; shift < 64 && bytes is [var next, ..]; shift += 7)
        {
            bytes = bytes[1..];
            value |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80) return true;
        }

        return false;
    }
}
