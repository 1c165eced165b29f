using System.Buffers.Binary;
using Microsoft.Win32.SafeHandles;

namespace Gateway.Delivery.Storage;

/// <summary>
/// Reads rows straight from the pages of a damaged journal, by SQLite's published file format. SQL reaches a row only
/// through the header, the schema and the tree above it, so one bad sector there would hide a year of records.
/// </summary>
internal sealed class PageScanner : IDisposable
{
    private const int PageBytes = JournalFile.PageBytes, MostRowBytes = 16 << 20;
    private const byte TableLeaf = 0x0D;

    private readonly SafeFileHandle _database;
    private readonly SafeFileHandle? _log;
    private readonly Dictionary<long, long> _offsetsInLog = [];

    public PageScanner(string path)
    {
        _database = File.OpenHandle(path);
        if (File.Exists(path + "-wal")) IndexLog(_log = File.OpenHandle(path + "-wal"));
        PageCount = Math.Max(RandomAccess.GetLength(_database) / PageBytes, _offsetsInLog.Keys.DefaultIfEmpty().Max());
    }

    public long PageCount { get; }

    /// <summary>The card has refused a read.</summary>
    public bool HasMissedPages { get; private set; }

    /// <summary>The rows of any table that lie on a page. Each value is null, a long, or the bytes of a text or blob.</summary>
    public IEnumerable<List<object?>> RowsOn(long pageNumber)
    {
        var page = ReadPage(pageNumber);
        var cellCount = page[0] == TableLeaf ? BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(3)) : 0;
        for (var pointer = 8; pointer < Math.Min(8 + 2 * cellCount, PageBytes); pointer += 2)
        {
            if (TryReadRow(page, BinaryPrimitives.ReadUInt16BigEndian(page.AsSpan(pointer))) is { } row) yield return row;
        }
    }

    public void Dispose()
    {
        _database.Dispose();
        _log?.Dispose();
    }

    /// <summary>Finds the newest copy of each page in the write-ahead log, as far as its commits are whole.</summary>
    private void IndexLog(SafeFileHandle log)
    {
        const int HeaderBytes = 32, FrameHeaderBytes = 24;
        var (header, frame) = (new byte[HeaderBytes], new byte[FrameHeaderBytes + PageBytes]);
        if (!TryRead(log, header, 0)) return;

        var sums = AddUp(default, header.AsSpan(0, 24));
        var uncommitted = new Dictionary<long, long>();
        for (long offset = HeaderBytes; TryRead(log, frame, offset); offset += frame.Length)
        {
            sums = AddUp(AddUp(sums, frame.AsSpan(0, 8)), frame.AsSpan(FrameHeaderBytes));
            if (sums != (Number(frame, 16), Number(frame, 20))) return;

            uncommitted[Number(frame, 0)] = offset + FrameHeaderBytes;
            if (Number(frame, 4) == 0) continue;
            foreach (var (page, pageOffset) in uncommitted) _offsetsInLog[page] = pageOffset;
            uncommitted.Clear();
        }
    }

    /// <summary>The log's running checksum, as a little-endian machine writes it.</summary>
    private static (uint First, uint Second) AddUp((uint First, uint Second) sums, ReadOnlySpan<byte> bytes)
    {
        for (; !bytes.IsEmpty; bytes = bytes[8..])
        {
            sums.First += BinaryPrimitives.ReadUInt32LittleEndian(bytes) + sums.Second;
            sums.Second += BinaryPrimitives.ReadUInt32LittleEndian(bytes[4..]) + sums.First;
        }

        return sums;
    }

    /// <summary>A page that is missing or unreadable comes back as zeros.</summary>
    private byte[] ReadPage(long number)
    {
        var page = new byte[PageBytes];
        var isRead = _offsetsInLog.TryGetValue(number, out var offset)
            ? TryRead(_log!, page, offset)
            : number >= 1 && TryRead(_database, page, (number - 1) * PageBytes);
        return isRead ? page : new byte[PageBytes];
    }

    private bool TryRead(SafeFileHandle file, byte[] buffer, long offset)
    {
        try
        {
            return RandomAccess.Read(file, buffer, offset) == buffer.Length;
        }
        catch (IOException)
        {
            HasMissedPages = true;
            return false;
        }
    }

    private List<object?>? TryReadRow(byte[] page, int offset)
    {
        try
        {
            var length = ReadVarint(page, ref offset);
            _ = ReadVarint(page, ref offset); // The row's id.
            return length is > 0 and <= MostRowBytes ? SplitColumns(ReadContent(page, offset, (int)length)) : null;
        }
        catch (Exception fault) when (fault is ArgumentException or OverflowException)
        {
            // A damaged length or pointer led outside its page.
            return null;
        }
    }

    /// <summary>
    /// A long row has its start in the cell, and the rest in a chain of pages that each begin with the next's number.
    /// </summary>
    private byte[] ReadContent(byte[] page, int offset, int length)
    {
        const int MostInCell = PageBytes - 35, LeastInCell = (PageBytes - 12) * 32 / 255 - 23, PerOverflowPage = PageBytes - 4;
        if (length <= MostInCell) return page[offset..(offset + length)];

        var filled = LeastInCell + (length - LeastInCell) % PerOverflowPage;
        if (filled > MostInCell) filled = LeastInCell;
        var content = new byte[length];
        page.AsSpan(offset, filled).CopyTo(content);
        for (var next = Number(page, offset + filled); filled < length && next != 0; filled += PerOverflowPage)
        {
            var overflow = ReadPage(next);
            overflow.AsSpan(4, Math.Min(PerOverflowPage, length - filled)).CopyTo(content.AsSpan(filled));
            next = Number(overflow, 0);
        }

        return content;
    }

    private static List<object?> SplitColumns(byte[] content)
    {
        var (columns, offset) = (new List<object?>(), 0);
        var headerLength = checked((int)ReadVarint(content, ref offset));
        for (var start = headerLength; offset < headerLength;)
        {
            var type = ReadVarint(content, ref offset);
            var length = checked((int)(type switch { <= 4 => type, 5 => 6, 6 or 7 => 8, < 12 => 0, _ => (type - 12) / 2 }));
            var bytes = content[start..(start += length)];
            columns.Add(type switch
            {
                >= 1 and <= 6 => bytes.Skip(1).Aggregate((long)(sbyte)bytes[0], (value, next) => value << 8 | next),
                8 or 9 => type - 8,
                >= 12 => bytes,
                _ => null,
            });
        }

        return columns;
    }

    private static long ReadVarint(byte[] bytes, ref int offset)
    {
        long value = 0;
        foreach (var next in bytes.AsSpan(offset))
        {
            offset++;
            value = value << 7 | (next & 0x7FL);
            if (next < 0x80) return value;
        }

        throw new OverflowException();
    }

    private static uint Number(byte[] bytes, int offset) => BinaryPrimitives.ReadUInt32BigEndian(bytes.AsSpan(offset));
}
