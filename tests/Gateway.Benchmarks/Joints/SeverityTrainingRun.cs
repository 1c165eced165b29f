using System.Diagnostics;
using Gateway.Testing;
using Gateway.Worker.CommandLine;

namespace Gateway.Benchmarks.Joints;

/// <summary>Times <c>train severity</c> on 100 simulated people with five drinks each, in three classes that overlap.</summary>
internal sealed class SeverityTrainingRun : IWholeRun
{
    private const int People = 100;

    public string Name => "train-severity";

    public async Task RunAsync(string[] args)
    {
        using var files = new TempDirectory();
        var (random, scores) = (new Random(1), "patient,fugl_meyer\n");
        for (var person = 0; person < People; person++)
        {
            var impairment = person % 3 == 0 ? 0 : random.NextDouble();
            await AssessAsync(files, person, impairment);
            var score = Math.Clamp(66 - 45 * impairment + random.Next(-12, 13), 0, 66);
            scores += $"p-{person},{(person % 3 == 0 ? "healthy" : $"{score:F0}")}\n";
        }

        var (timer, peakBytes, processor) = (Stopwatch.StartNew(), 0L, TimeSpan.Zero);
        using var training = ChildProcess.Gateway(
        [
            "train", "severity", files.PathOf("records"), "--scores", files.Write("scores.csv", scores),
            "--out", files.PathOf("model.json"),
        ]);
        using var process = Process.GetProcessById(training.Id);
        for (; !process.HasExited; await Task.Delay(100), process.Refresh())
            (peakBytes, processor) = (Math.Max(peakBytes, process.PeakWorkingSet64), process.TotalProcessorTime);
        Console.WriteLine(training.Output);
        Console.WriteLine($"{timer.Elapsed.TotalSeconds:F0} s, {processor.TotalSeconds:F0} s of CPU, {peakBytes >> 20} MB");
    }

    private static async Task AssessAsync(TempDirectory files, int person, double impairment)
    {
        string[] sites = ["wrist-left", "hand-left", "upperarm-left", "sternum"];
        await RunCommandAsync(
        [
            "simulate", "--out", files.Path, "--activity", "drinking", "--seed", $"{person}", "--impairment", $"{impairment}",
            .. sites.SelectMany(site => new[] { "--site", site }),
        ]);
        await RunCommandAsync(
        [
            "analyze", "--task", "drinking", "--patient", $"p-{person}", "--height-m", "1.72", "--mass-kg", "70",
            "--out", files.PathOf($"records/{person}"),
            .. sites.SelectMany(site => new[] { "--sensor", $"{site}={files.PathOf(site + ".csv")}" }),
        ]);
    }

    private static async Task RunCommandAsync(string[] arguments)
    {
        if (await CommandTree.RunAsync(arguments, TextWriter.Null, Console.Error) != 0)
            throw new InvalidOperationException($"'{arguments[0]}' failed.");
    }
}
