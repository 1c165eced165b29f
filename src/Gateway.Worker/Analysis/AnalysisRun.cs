using Gateway.Measures.Analysis;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Recordings;
using Gateway.Web.Reports;

namespace Gateway.Worker.Analysis;

/// <summary>One run of <c>analyze</c>: progress, output files and summary.</summary>
internal static class AnalysisRun
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(3);
    private static readonly string[] TraceNames = ["orientation", "velocity", "elements", "use", "joints"];

    /// <summary>Returns the warnings about the recordings, which the summary also has.</summary>
    public static async Task<IReadOnlyList<string>> RunAsync(
        IReadOnlyList<(Site Site, string Path)> files,
        AnalysisRequest request,
        string directory,
        TextWriter output,
        Action<string> progress,
        CancellationToken cancel)
    {
        using var recordings = new RecordingSet(files, request.StatedTimeZone);

        // Files are moved into place at the end, so that a fault halfway leaves neither half a result nor a lost earlier one.
        var unfinished = CreateInside(directory);
        try
        {
            var analysis = RecordingAnalysis.RunAsync(recordings, request, unfinished.FullName, cancel);
            while (await Task.WhenAny(analysis, Task.Delay(ProgressEvery, CancellationToken.None)) != analysis)
                progress($"{recordings.FractionRead * 100:0} % read");

            var sites = await analysis;
            var records = RecordFiles.Read([Path.Combine(unfinished.FullName, RecordingAnalysis.RecordsFile)]);
            var warnings = SignalSummary.Warnings(sites, recordings, request).ToList();
            SignalSummary.Write(output, sites, recordings, warnings);
            RecordSummary.Write(output, records);
            await using (var report = File.Create(Path.Combine(unfinished.FullName, "report.html")))
                ReportPage.Write(report, string.Join(", ", files.Select(file => Path.GetFileName(file.Path))), records);

            var written = unfinished.GetFiles().OrderBy(file => file.Name, StringComparer.Ordinal).ToList();
            foreach (var file in written) file.MoveTo(Path.Combine(directory, file.Name), overwrite: true);
            await output.WriteLineAsync(
                $"\nWritten to {directory}: {string.Join(", ", written.Select(file => file.Name))}");

            var earlier = TraceNames.SelectMany(name => new DirectoryInfo(directory).GetFiles(name + "-*.csv"))
                .Select(file => file.Name).Except(written.Select(file => file.Name)).Order(StringComparer.Ordinal).ToList();
            if (earlier.Count > 0) await output.WriteLineAsync($"Not from this run: {string.Join(", ", earlier)}");
            return warnings;
        }
        finally
        {
            unfinished.Delete(recursive: true);
        }
    }

    public static DirectoryInfo CreateInside(string directory)
    {
        try
        {
            return Directory.CreateDirectory(directory).CreateSubdirectory($".unfinished-{Environment.ProcessId}");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"--out '{directory}' cannot be written to. Name another folder. {fault.Message}", fault);
        }
    }
}
