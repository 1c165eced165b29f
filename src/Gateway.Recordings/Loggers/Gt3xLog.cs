using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Recordings.Loggers;

internal enum Gt3xRecord : byte
{
    /// <summary>Values of 12 bits, as y, x, z.</summary>
    Activity = 0x00,
    Event = 0x03,
    Parameters = 0x15,

    /// <summary>Values of 16 bits, as x, y, z.</summary>
    Activity2 = 0x1A,

    /// <summary>Values of 12 bits, as x, y, z.</summary>
    Activity3 = 0x1B,
}

/// <summary>Finds the sound records of an ActiGraph's <c>log.bin</c>, as its maker's GT3X-File-Format describes them.</summary>
internal sealed class Gt3xLog(ByteWindow bytes)
{
    private const byte Separator = 0x1E;
    private const int HeadBytes = 8;

    // Beyond so many false starts in a row, the rest is no log, and searching it would take minutes.
    private const int MostFalseStarts = 20_000;

    private int _length;

    public Gt3xRecord Type { get; private set; }

    /// <summary>Since 1970, on the device's clock.</summary>
    public long Second { get; private set; }

    /// <summary>Bytes before this record, or before the end, could not be read.</summary>
    public bool FollowsDamage { get; private set; }

    public ReadOnlySpan<byte> Payload => bytes.Look(_length)[HeadBytes..(_length - 1)];

    public bool MoveNext()
    {
        bytes.Skip(_length);
        (_length, FollowsDamage) = (0, false);
        for (var falseStarts = 0; falseStarts < MostFalseStarts && bytes.Look(HeadBytes) is [var first, ..] ahead;)
        {
            if (first == Separator && TryTakeRecord()) return true;
            if (first == Separator)
            {
                bytes.Skip(1);
                (falseStarts, FollowsDamage) = (falseStarts + 1, true);
                continue;
            }

            // Zeros may lie between records.
            var between = ahead.IndexOf(Separator) is >= 0 and var next ? ahead[..next] : ahead;
            FollowsDamage |= between.ContainsAnyExcept((byte)0);
            bytes.Skip(between.Length);
        }

        return false;
    }

    private bool TryTakeRecord()
    {
        var ahead = bytes.Look(HeadBytes);
        if (ahead.Length < HeadBytes) return false;
        var (second, length) = (ReadUInt32LittleEndian(ahead[2..]), HeadBytes + ReadUInt16LittleEndian(ahead[6..]) + 1);
        ahead = bytes.Look(length + 1);
        if (ahead.Length < length) return false;

        // The checksum has one byte, so it passes one false start in 256. After damage, more has to fit.
        if (FollowsDamage && (ahead[length..] is not ([] or [Separator or 0, ..])
            || (Second > 0 && Math.Abs(second - Second) > RecordingRows.LongestGapS)))
        {
            return false;
        }

        byte sum = 0;
        foreach (var value in ahead[..length]) sum ^= value;
        if (sum != 0xFF) return false;
        (Type, Second, _length) = ((Gt3xRecord)ahead[1], second, length);
        return true;
    }
}
