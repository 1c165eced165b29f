using System.Text.Json;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Pipeline.Results;

/// <summary>Reads the JSON Lines that <c>analyze</c>, <c>export</c> and the clinic write.</summary>
internal static class RecordFiles
{
    /// <summary>
    /// The <c>stream</c> of records that came from a recording, not a journal. Their <c>seq</c> counts within one file.
    /// </summary>
    public const string AnalysisStream = "analysis";

    private const int MostLineChars = 4 << 20;

    /// <summary>
    /// Every record in these files, and in the <c>*.jsonl</c> anywhere under these folders. A journal's record comes once.
    /// </summary>
    public static IEnumerable<RecordEnvelope> Read(IEnumerable<string> paths) =>
        ReadWithPlaces(paths).Select(found => found.Record);

    /// <summary>The same, each with its file and line for a message.</summary>
    public static IEnumerable<(RecordEnvelope Record, string Path, int Line)> ReadWithPlaces(IEnumerable<string> paths)
    {
        var seen = new HashSet<(string Stream, long Seq)>();
        foreach (var path in paths.SelectMany(FilesAt).DistinctBy(Path.GetFullPath))
        {
            using var file = TextFile.Open(path);
            for (var line = 1; file.ReadLine() is { } text; line++)
            {
                if (string.IsNullOrWhiteSpace(text)) continue;
                var record = Parse(text.TrimStart('\uFEFF'), path, line);
                if (record.Stream == AnalysisStream || seen.Add((record.Stream, record.Seq))) yield return (record, path, line);
            }

            if (file.IsCutShort) throw new BadInputException($"{path}: the gzip data ends early. Copy the file again.");
        }
    }

    private static IEnumerable<string> FilesAt(string path)
    {
        if (!Directory.Exists(path)) return [path];
        var files = Directory.GetFiles(path, "*.jsonl", SearchOption.AllDirectories);
        return files.Length > 0
            ? files.Order(StringComparer.Ordinal)
            : throw new BadInputException($"{path} holds no .jsonl file. Name a folder that analyze or export wrote to.");
    }

    private static RecordEnvelope Parse(string text, string path, int line)
    {
        try
        {
            if (text.Length > MostLineChars) throw new JsonException("The line is longer than 4 MB.");
            return JsonSerializer.Deserialize(text, MessageJson.Default.RecordEnvelope) ?? throw new JsonException("It is null.");
        }
        catch (JsonException fault)
        {
            throw new BadInputException(
                $"{path} line {line}: not a record. Give files as analyze or export wrote them. {fault.Message}", fault);
        }
    }
}
