using System.CommandLine;
using Gateway.Measures.Analysis;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Studies.Participants;

namespace Gateway.Worker.Analysis;

/// <summary>
/// One run of <c>analyze --study</c>: each row in turn, whatever became of those before it, and then the tables.
/// </summary>
internal sealed class StudyRun(string directory, Func<StudyRow, AnalysisRequest> requestOf, InvocationConfiguration console)
{
    private const string SummaryFile = "summary.txt";

    private readonly StudyResults _results = new();

    public async Task RunAsync(string tablePath, CancellationToken cancel)
    {
        var study = new StudyTable(tablePath);
        if (StudyResults.FileNames.Any(name => Path.GetFullPath(Path.Combine(directory, name)) == Path.GetFullPath(tablePath)))
            throw new BadInputException($"The results would replace {tablePath}. Name another folder with --out.");
        AnalysisRun.CreateInside(directory).Delete();
        foreach (var warning in study.Warnings) await console.Output.WriteLineAsync($"Warning: {warning}");

        // A slip in the table is told now, and not after the hours that the rows above it may take.
        var rows = study.Rows.Select(row => WithFault(row, tablePath)).ToList();
        foreach (var row in rows.Where(row => row.Fault is not null))
            await console.Error.WriteLineAsync($"{row.Name} will be passed over. {row.Fault}");

        var failed = new List<string>();
        foreach (var (index, row) in rows.Index())
        {
            var label = $"[{index + 1}/{rows.Count}] {row.Name}: ";
            if ((row.Fault ?? await AnalyzeAsync(row, label, cancel)) is not { } problem) continue;
            _results.AddFailure(row, problem);
            failed.Add(row.Name);
            await console.Output.WriteLineAsync($"{label}not analysed. {problem}");
        }

        _results.Write(directory);
        await console.Output.WriteLineAsync($"\nAnalysed {rows.Count - failed.Count} of {rows.Count}. Written to {directory}: "
            + $"{string.Join(", ", StudyResults.FileNames)}, and a folder for each.");
        if (failed.Count > 0)
        {
            throw new BadInputException($"Not analysed: {string.Join("; ", failed.Take(20))}{(failed.Count > 20 ? "; …" : ".")} "
                + $"{StudyResults.StatusFile} says why.");
        }
    }

    private StudyRow WithFault(StudyRow row, string tablePath)
    {
        if (row.Fault is not null) return row;
        try
        {
            requestOf(row);
            return row.Files.FirstOrDefault(file => !Path.Exists(file.Path)).Path is { } missing
                ? throw new BadInputException($"there is no file '{missing}'. Paths count from the table's folder.")
                : row;
        }
        catch (BadInputException fault)
        {
            return row with { Fault = $"{tablePath} line {row.Line}: {fault.Message.ReplaceLineEndings(" ")}" };
        }
    }

    /// <summary>Null if all went well, and otherwise what did not.</summary>
    private async Task<string?> AnalyzeAsync(StudyRow row, string label, CancellationToken cancel)
    {
        var folder = Path.Combine(directory, row.Folder);
        try
        {
            using var summary = new StringWriter();
            var warnings = await AnalysisRun.RunAsync(
                row.Files, requestOf(row), folder, summary, progress => console.Error.WriteLine(label + progress), cancel);
            await File.WriteAllTextAsync(Path.Combine(folder, SummaryFile), summary.ToString(), cancel);
            _results.Add(row, RecordFiles.Read([Path.Combine(folder, RecordingAnalysis.RecordsFile)]), warnings);
            await console.Output.WriteLineAsync(label + (warnings.Count == 0 ? "done" : $"done; warnings: {warnings.Count}"));
            return null;
        }
        catch (Exception fault) when (fault is BadInputException or IOException or UnauthorizedAccessException)
        {
            return fault.Message;
        }
        catch (Exception bug) when (bug is not OperationCanceledException)
        {
            await console.Error.WriteLineAsync(bug.ToString());
            return $"rehab-gateway itself failed: {bug.Message}";
        }
    }
}
