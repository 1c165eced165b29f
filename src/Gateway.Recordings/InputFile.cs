using System.IO.Compression;
using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>The bytes of a user's file, unpacked if it is gzipped. Whatever keeps it from being read is named.</summary>
internal sealed class InputFile : ReadOnlyStream
{
    private const int HeadBytes = 1024;

    // Only a run of one byte packs this well. A sleeping logger's rows reach about 500 to 1.
    private const long MostRatio = 900, RatioAppliesFromBytes = 32 << 20;

    private readonly FileStream _file;
    private readonly Stream _bytes;
    private readonly byte[] _head;
    private readonly long _gzipBytes;
    private int _headGiven;
    private long _unpackedBytes;
    private bool _hasEnded;

    private InputFile(string path, FileStream file)
    {
        (Path, _file, SizeBytes) = (path, file, file.Length);
        Span<byte> mark = stackalloc byte[2];
        IsGzip = mark[..RandomAccess.Read(file.SafeFileHandle, mark, 0)] is [0x1F, 0x8B];
        _gzipBytes = IsGzip ? GzipLength(file) : 0;
        _bytes = IsGzip ? new GZipStream(new MeteredStream(file, _gzipBytes), CompressionMode.Decompress) : file;

        var (head, count) = (new byte[HeadBytes], 0);
        while (count < head.Length && ReadOn(head.AsSpan(count)) is > 0 and var read) count += read;
        _head = head[..count];
    }

    public string Path { get; }

    public bool IsGzip { get; }

    /// <summary>The first bytes, by which a format is known. Looking at them does not use them up.</summary>
    public ReadOnlySpan<byte> Head => _head;

    public long SizeBytes { get; }

    /// <summary>Of <see cref="SizeBytes"/>. Safe to ask from any thread.</summary>
    public long ReadBytes { get; private set; }

    /// <summary>The gzip data stopped before its end, as it does when the power fails while it is written.</summary>
    public bool IsCutShort { get; private set; }

    public static InputFile Open(string path)
    {
        var file = OpenSeekable(path);
        try
        {
            return new InputFile(path, file);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The file as it lies on the disk.</summary>
    public static FileStream OpenSeekable(string path)
    {
        try
        {
            if (Directory.Exists(path)) throw new BadInputException($"{path} is a folder. Name a file in it.");
            var file =
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16, FileOptions.SequentialScan);
            if (file.CanSeek) return file;
            file.Dispose();
            throw new BadInputException($"{path} is a pipe or a device. Save the data to a file first.");
        }
        catch (Exception fault)
            when (fault is FileNotFoundException or DirectoryNotFoundException or PathTooLongException or ArgumentException)
        {
            throw new BadInputException($"There is no file '{path}'. Check the path.", fault);
        }
        catch (UnauthorizedAccessException fault)
        {
            throw new BadInputException($"{path} cannot be read by this user. Check its permissions.", fault);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (_headGiven == _head.Length) return ReadOn(buffer);
        var count = Math.Min(buffer.Length, _head.Length - _headGiven);
        _head.AsSpan(_headGiven, count).CopyTo(buffer);
        _headGiven += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _bytes.Dispose();
            _file.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>Without the zeros that a power cut leaves, which would unpack as likely rows.</summary>
    private static long GzipLength(FileStream file)
    {
        var buffer = new byte[1 << 16];
        for (var end = file.Length; end > 0; end -= buffer.Length)
        {
            var start = Math.Max(0, end - buffer.Length);
            var read = RandomAccess.Read(file.SafeFileHandle, buffer.AsSpan(0, (int)(end - start)), start);
            if (buffer.AsSpan(0, read).LastIndexOfAnyExcept((byte)0) is not (>= 0 and var last)) continue;
            var dataBytes = start + last + 1;
            return file.Length - dataBytes < 16 ? file.Length : dataBytes;
        }

        return 0;
    }

    /// <summary>A whole gzip file ends in its unpacked length, whose zero bytes may have been taken for padding.</summary>
    private bool EndsInOwnLength()
    {
        if (_gzipBytes == SizeBytes || _gzipBytes < 4) return false;
        Span<byte> end = stackalloc byte[7];
        return end[..RandomAccess.Read(_file.SafeFileHandle, end, _gzipBytes - 4)]
            .IndexOf(BitConverter.GetBytes((uint)_unpackedBytes)) >= 0;
    }

    private int ReadOn(Span<byte> buffer)
    {
        if (_hasEnded) return 0;
        try
        {
            var read = _bytes.Read(buffer);
            (_unpackedBytes, ReadBytes) = (_unpackedBytes + read, _file.Position);
            return _unpackedBytes < RatioAppliesFromBytes || _unpackedBytes < MostRatio * ReadBytes
                ? read
                : throw new BadInputException(
                    $"{Path} unpacks to over {MostRatio} times its size, which no recording does. Copy it again.");
        }
        catch (InvalidDataException fault) when (fault.Message.Contains("truncated", StringComparison.OrdinalIgnoreCase))
        {
            (_hasEnded, IsCutShort) = (true, !EndsInOwnLength());
            return 0;
        }
        catch (InvalidDataException fault)
        {
            throw new BadInputException($"{Path}: the gzip data is damaged. Copy the file again from its source.", fault);
        }
        catch (IOException fault)
        {
            throw new BadInputException(
                $"{Path} cannot be read to its end. Copy it again from its source. {fault.Message}", fault);
        }
    }
}
