using System.IO.Compression;
using System.IO.Hashing;
using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>
/// A zip archive from a user, such as a .gt3x or a workbook, within limits that keep it from filling the memory.
/// </summary>
internal sealed class ZipInput : IDisposable
{
    // The list of entries is held in memory whole. This is room for some ten thousand.
    private const int MostDirectoryBytes = 1 << 20;

    // Real samples pack about 3 to 1, and those of a device on a table 30 to 1.
    private const long MostRatio = 250, RatioAppliesFromBytes = 16 << 20;

    private readonly FileStream _file;
    private readonly MeteredStream _metered;
    private readonly ZipArchive _archive;

    public ZipInput(string path)
    {
        (Path, _file) = (path, InputFile.OpenSeekable(path));
        (_metered, SizeBytes) = (new MeteredStream(_file, MostDirectoryBytes), _file.Length);
        try
        {
            _archive = new ZipArchive(_metered, ZipArchiveMode.Read);
            UnpackedBytes = _archive.Entries.Sum(entry => Math.Abs((double)entry.Length));
            _metered.AllowedBytes = long.MaxValue;
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            _file.Dispose();
            throw _metered.ReadBytes < MostDirectoryBytes
                ? Damaged(fault)
                : new BadInputException($"{path} is a zip archive of too many files. Unpack it, and name one of them.", fault);
        }

        // An entry is never unpacked beyond its stated length, so the statement can be trusted.
        if (UnpackedBytes < RatioAppliesFromBytes || UnpackedBytes < MostRatio * (double)SizeBytes) return;
        Dispose();
        throw new BadInputException($"{path} would unpack to {UnpackedBytes / 1e6:0} MB, over {MostRatio} times its size, "
            + "which no recording or table does. Copy it again from its source.");
    }

    public string Path { get; }
    public long SizeBytes { get; }
    public double UnpackedBytes { get; }
    public long ReadBytes => Math.Min(_metered.ReadBytes, SizeBytes);

    public IEnumerable<string> Names => _archive.Entries.Select(entry => entry.FullName);

    public static bool Starts(ReadOnlySpan<byte> head) => head is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>What the library throws at a damaged archive.</summary>
    public static bool IsDamage(Exception fault) =>
        fault is InvalidDataException or IOException or ArgumentException or NotSupportedException or OverflowException;

    public bool Has(string name) => _archive.GetEntry(name) is not null;

    /// <summary>Reading an entry that is damaged throws, at its end if not before.</summary>
    public Stream Open(string name)
    {
        try
        {
            var entry = _archive.GetEntry(name)!;
            return entry.IsEncrypted
                ? throw new BadInputException($"{Path} is locked with a password. Save it again without one.")
                : new CheckedStream(entry.Open(), entry.Crc32);
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged(fault);
        }
    }

    /// <summary>The start of a small entry of text.</summary>
    public string ReadText(string name)
    {
        try
        {
            using var reader = new StreamReader(Open(name));
            var chars = new char[1 << 16];
            return new string(chars, 0, reader.ReadBlock(chars));
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged(fault);
        }
    }

    /// <summary>A whole entry, for a caller that has looked at <see cref="UnpackedBytes"/>.</summary>
    public byte[] ReadAll(string name)
    {
        try
        {
            using var stream = Open(name);
            var bytes = new byte[_archive.GetEntry(name)!.Length];
            stream.ReadExactly(bytes);

            // Its checksum is tried at its end.
            stream.CopyTo(Stream.Null);
            return bytes;
        }
        catch (Exception fault) when (IsDamage(fault))
        {
            throw Damaged(fault);
        }
    }

    public void Dispose()
    {
        _archive.Dispose();
        _file.Dispose();
    }

    private BadInputException Damaged(Exception cause) => new(
        $"{Path} is a zip archive, as a .gt3x or a workbook is, but damaged or cut short. Copy it again from its source.", cause);

    /// <summary><see cref="ZipArchive"/> does not look at an entry's checksum.</summary>
    private sealed class CheckedStream(Stream entry, uint stated) : ReadOnlyStream
    {
        private readonly Crc32 _sum = new();

        public override int Read(Span<byte> buffer)
        {
            var read = entry.Read(buffer);
            _sum.Append(buffer[..read]);
            return read > 0 || buffer.IsEmpty || _sum.GetCurrentHashAsUInt32() == stated
                ? read
                : throw new InvalidDataException("The checksum is wrong.");
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing) entry.Dispose();
            base.Dispose(disposing);
        }
    }
}
