using System.IO.Compression;
using System.Text;
using Gateway.Motion;

namespace Gateway.Recordings.Tables;

/// <summary>
/// A text file as people save it: gzipped or not, in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
/// </summary>
internal sealed class TextFile : TextReader
{
    private readonly FileStream _file;
    private readonly StreamReader _text;

    private TextFile(string path, FileStream file)
    {
        (Path, _file) = (path, file);
        Span<byte> head = stackalloc byte[512];
        var isGzip = head[..file.ReadAtLeast(head, 2, throwOnEndOfStream: false)] is [0x1F, 0x8B, ..];
        file.Position = 0;
        using (var probe = isGzip ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : null)
            head = head[..((Stream?)probe ?? file).Read(head)];
        file.Position = 0;
        Stream bytes = isGzip ? new GZipStream(file, CompressionMode.Decompress) : file;
        _text = new StreamReader(bytes, EncodingOf(path, head), detectEncodingFromByteOrderMarks: true, 1 << 15);
    }

    public string Path { get; }

    public long SizeBytes => _file.Length;

    public long ReadBytes => _file.Position;

    /// <summary>The gzip data stopped before its end, as it does when the power fails while it is written.</summary>
    public bool IsCutShort { get; private set; }

    public static TextFile Open(string path)
    {
        FileStream? file = null;
        try
        {
            if (Directory.Exists(path)) throw new BadInputException($"{path} is a folder. Name a file in it.");
            file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);
            if (!file.CanSeek) throw new BadInputException($"{path} is a pipe or a device. Save the data to a file first.");
            var text = new TextFile(path, file);
            file = null;
            return text;
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new BadInputException($"There is no file '{path}'. Check the path.", fault);
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new BadInputException($"{path} cannot be read by this user. Check its permissions.", fault);
        }
        catch (InvalidDataException fault)
        {
            throw Damaged(path, fault);
        }
        finally
        {
            file?.Dispose();
        }
    }

    public override int Read()
    {
        Span<char> one = stackalloc char[1];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override int Peek() => _text.Peek();

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        // A reader that throws does not say how much it had copied by then, so the buffer is marked first.
        const char Unwritten = '\uFFFF';
        if (IsCutShort) return 0;
        buffer.Fill(Unwritten);
        try
        {
            return _text.Read(buffer);
        }
        catch (InvalidDataException fault) when (fault.Message.Contains("truncated", StringComparison.OrdinalIgnoreCase))
        {
            IsCutShort = true;
            return buffer.LastIndexOfAnyExcept(Unwritten) + 1;
        }
        catch (InvalidDataException fault)
        {
            throw Damaged(Path, fault);
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing) _text.Dispose();
        base.Dispose(disposing);
    }

    private static BadInputException Damaged(string path, Exception cause) =>
        new($"{path}: the gzip data is damaged. Copy the file again from its source.", cause);

    /// <summary>For a file with no byte-order mark. A legacy code page reads as UTF-8: only ASCII carries meaning here.</summary>
    private static Encoding EncodingOf(string path, ReadOnlySpan<byte> head) => head switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] =>
            throw new BadInputException($"{path} is a workbook or a zip archive. Save the sheet as CSV, or unpack the archive."),
        [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..] => Encoding.UTF8,
        [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ when head.ContainsAnyInRange((byte)1, (byte)8) =>
            throw new BadInputException($"{path} is not a text file. Export it as CSV from the program that made it."),
        _ => Encoding.UTF8,
    };
}
