using System.Globalization;
using System.Text;

namespace Gateway.Delivery.Storage;

/// <summary>
/// The newest sequence number and the journal's format, noted outside the database. SQLite drops a damaged end of its log without
/// a word, and a backup can be put back; either would hand out the same numbers again for different records.
/// </summary>
internal static class JournalMark
{
    /// <summary>Not synced: the mark may lag behind the journal, but never runs ahead of it.</summary>
    public static void Write(DataDirectory directory, JournalStream stream)
    {
        try
        {
            using var file = File.OpenHandle(directory.Mark, FileMode.OpenOrCreate, FileAccess.Write);
            var line = $"{stream.Name} {stream.LastSeq,19} {JournalSchema.Steps.Count}\n";
            RandomAccess.Write(file, Encoding.ASCII.GetBytes(line), fileOffset: 0);
        }
        catch (Exception fault) when (fault.IsStorageFault())
        {
            // The commit before this has succeeded and must not be repeated. The next one will meet the same fault.
        }
    }

    /// <summary>Whether the file lacks records that were once in it.</summary>
    public static bool IsAheadOf(JournalFile file, DataDirectory directory) =>
        Read(directory) is var (stream, seq, _) && seq > file.Number("SELECT last_seq FROM streams WHERE name = $1", stream);

    /// <summary>Before a patient's streams are erased: a mark without its stream would read as damage.</summary>
    public static void ForgetIfOf(string patientId, JournalFile file, DataDirectory directory)
    {
        if (Read(directory) is var (stream, _, _)
            && file.Number("SELECT count(*) FROM streams WHERE name = $1 AND patient = $2", stream, patientId) > 0)
        {
            File.Delete(directory.Mark);
        }
    }

    public static long? VersionIn(DataDirectory directory) => Read(directory)?.Version;

    /// <summary>A mark of format 1 does not say so.</summary>
    private static (string Stream, long Seq, long Version)? Read(DataDirectory directory) =>
        File.Exists(directory.Mark)
        && File.ReadAllText(directory.Mark).Split(' ', StringSplitOptions.RemoveEmptyEntries)
            is [var stream, var last, .. var rest]
        && long.TryParse(last, CultureInfo.InvariantCulture, out var seq)
        && long.TryParse(rest.FirstOrDefault("1"), CultureInfo.InvariantCulture, out var version)
            ? (stream, seq, version)
            : null;
}
