using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Motion;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery.Late;

/// <summary>
/// One patient's late samples on the disk. A piece waits until its records are in the journal, and then stays a few days more,
/// as the lead-in and the other wrist of what comes next. It lies in the patient's own folder, and is erased with it.
/// </summary>
internal sealed class Inbox(DataDirectory directory, string patientId, bool isSimulated, ILogger log)
{
    private const long MostWorkedBytes = 300 * StorageSettings.BytesPerMegabyte;

    /// <summary>More than any one piece takes.</summary>
    private const long PieceBytes = 20 * StorageSettings.BytesPerMegabyte;

    private static readonly TimeSpan _workedLife = TimeSpan.FromDays(3), _stagingLife = TimeSpan.FromDays(1);

    private readonly string _root =
        Path.Combine(directory.PatientDirectory(patientId), isSimulated ? "simulated-inbox" : "inbox");

    /// <summary>By name. Null for one that cannot be used, so that it is complained of once.</summary>
    private readonly Dictionary<string, (long Bytes, Piece? Piece)> _known = [];

    public string WaitingFolder => Path.Combine(_root, "waiting");

    /// <summary>An import's pieces lie in a folder here until all are written, and then move to those that wait as one.</summary>
    public string StagingFolder => Path.Combine(_root, "staging");

    private string WorkedFolder => Path.Combine(_root, "worked");

    public static bool HasWaiting(DataDirectory directory, string patientId) => DataDirectory
        .FilesUnder(directory.PatientDirectory(patientId), "*" + Piece.Extension)
        .Any(file => file.Directory is { Name: "waiting" } or { Parent.Name: "waiting" });

    public List<Piece> Waiting() => PiecesIn(WaitingFolder);

    public List<Piece> Worked() => PiecesIn(WorkedFolder);

    /// <summary>If a power cut undoes this, they are measured again, which changes nothing.</summary>
    public void MarkWorked(IEnumerable<Piece> pieces)
    {
        Directory.CreateDirectory(WorkedFolder);
        foreach (var piece in pieces)
        {
            File.Move(piece.Path, Path.Combine(WorkedFolder, Path.GetFileName(piece.Path)), overwrite: true);
            var folder = Path.GetDirectoryName(piece.Path)!;
            if (folder != WaitingFolder && !Directory.EnumerateFileSystemEntries(folder).Any()) Directory.Delete(folder);
        }
    }

    /// <summary>Deletes what has served its turn, and what an import left that never finished.</summary>
    public void Tidy(DateTime nowUtc, StorageSettings storage)
    {
        var worked = Worked();
        var roomBytes = Math.Min(
            Math.Min(MostWorkedBytes, storage.MostBytes / 4),
            worked.Sum(piece => piece.Bytes) + directory.FreeBytes - storage.LeastFreeBytes - 2 * PieceBytes ?? long.MaxValue);
        foreach (var piece in worked.OrderByDescending(piece => (piece.Header.QueuedUtc, piece.LastS)))
        {
            if ((nowUtc - piece.Header.QueuedUtc).Duration() < _workedLife && (roomBytes -= piece.Bytes) >= 0) continue;
            File.Delete(piece.Path);
            _known.Remove(Path.GetFileName(piece.Path));
        }

        if (!Directory.Exists(StagingFolder)) return;
        foreach (var folder in new DirectoryInfo(StagingFolder).GetDirectories())
        {
            if (DateTime.UtcNow - folder.LastWriteTimeUtc > _stagingLife) folder.Delete(recursive: true);
        }
    }

    public void DeleteWorked()
    {
        if (Directory.Exists(WorkedFolder)) Directory.Delete(WorkedFolder, recursive: true);
    }

    /// <summary>The journal matters more, and what is refused here stays on its sensor or in its file.</summary>
    /// <exception cref="IOException">There is no room for another piece.</exception>
    public void RequireRoom(StorageSettings storage)
    {
        if (directory.FreeBytes < storage.LeastFreeBytes + PieceBytes)
            throw new IOException($"The disk of {directory.Root} has no room beyond Storage:KeepFreeMegabytes. Free some space.");
        var files = DataDirectory.FilesUnder(WaitingFolder).Concat(DataDirectory.FilesUnder(StagingFolder));
        if (files.Sum(SizeOf) > storage.MostBytes)
        {
            throw new IOException("The late samples that wait would pass Storage:MaxMegabytes. "
                + "Let the gateway work off those that it has, or raise the limit.");
        }
    }

    /// <summary>Null if this logger has not been read for this site and patient.</summary>
    public DriveMark? MarkOf(Site site, string sensor)
    {
        try
        {
            var mark = File.Exists(MarkPath(site))
                ? JsonSerializer.Deserialize(File.ReadAllBytes(MarkPath(site)), InboxJson.Default.DriveMark)
                : null;
            return mark is { Version: PieceHeader.NewestVersion } && mark.Sensor == sensor ? mark : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public void Mark(Site site, DriveMark mark) =>
        DurableFiles.Replace(MarkPath(site), JsonSerializer.SerializeToUtf8Bytes(mark, InboxJson.Default.DriveMark));

    /// <summary>Nothing, for one that the gateway has just moved on.</summary>
    private static long SizeOf(FileInfo file) => file.Exists ? file.Length : 0;

    private string MarkPath(Site site) => Path.Combine(_root, $"drive-{site.Name()}.json");

    private List<Piece> PiecesIn(string folder)
    {
        List<Piece> pieces = [];
        foreach (var file in DataDirectory.FilesUnder(folder, "*" + Piece.Extension).ToList())
        {
            if (!_known.TryGetValue(file.Name, out var known) || known.Bytes != file.Length)
                _known[file.Name] = known = (file.Length, Open(file));
            if (known.Piece is { } piece) pieces.Add(piece with { Path = file.FullName });
        }

        return pieces;
    }

    private Piece? Open(FileInfo file)
    {
        try
        {
            if (Piece.Open(file.FullName) is { } piece) return piece;

            // A driver may just have begun it.
            if (DateTime.UtcNow - file.LastWriteTimeUtc > TimeSpan.FromMinutes(1)) file.Delete();
        }
        catch (InvalidDataException fault)
        {
            log.PieceLeftOut(file.FullName, fault.Message);
            file.Delete();
        }
        catch (NotSupportedException fault)
        {
            log.PieceLeftOut(file.FullName, fault.Message);
        }

        return null;
    }
}
