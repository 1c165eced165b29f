using System.Diagnostics;
using Gateway.Testing;
using Gateway.Worker.CommandLine;

namespace Gateway.Benchmarks;

/// <summary>
/// Times <c>train impairment</c> on simulated people with two assessments of two minutes each, as in Oubre 2020.
/// Its argument is the number of people, 100 by default.
/// </summary>
internal sealed class ImpairmentTrainingRun : IWholeRun
{
    private const int Visits = 2;

    public string Name => "impairment";

    public async Task RunAsync(string[] args)
    {
        var people = args is [var count] ? int.Parse(count, null) : 100;
        using var folder = new TempDirectory();
        var table = "patient,fugl_meyer\n";
        for (var person = 0; person < people; person++)
        {
            var impairment = 0.9 * person / people;
            table += $"p-{person},{Math.Round(66 - 45 * impairment)}\n";
            for (var visit = 0; visit < Visits; visit++)
                await AssessAsync(folder, $"p-{person}", impairment, person * Visits + visit);
        }

        var clock = Stopwatch.StartNew();
        using var training = ChildProcess.Gateway(
        [
            "train", "impairment", folder.PathOf("records"),
            "--scores", folder.Write("scores.csv", table), "--out", folder.PathOf("model.json"),
        ]);
        var (peakBytes, processorTime) = await WatchAsync(training);
        Console.WriteLine(training.Output);
        Console.WriteLine($"{clock.Elapsed.TotalSeconds:F0} s, {processorTime.TotalSeconds:F0} s of CPU, {peakBytes >> 20} MB");
    }

    private static async Task AssessAsync(TempDirectory folder, string patient, double impairment, int seed)
    {
        await GatewayAsync(
            "simulate", "--out", folder.Path, "--activity", "random", "--duration-s", "120", "--site", "wrist-left",
            "--impairment", $"{impairment}", "--seed", $"{seed}");
        await GatewayAsync(
            "analyze", "--sensor", $"wrist-left={folder.PathOf("wrist-left.csv")}", "--task", "random", "--patient", patient,
            "--out", folder.PathOf($"records/{seed}"));
    }

    private static async Task GatewayAsync(params string[] arguments)
    {
        if (await CommandTree.RunAsync(arguments, TextWriter.Null, Console.Error) != CommandTree.Success)
            throw new InvalidOperationException($"{arguments[0]} failed.");
    }

    private static async Task<(long PeakBytes, TimeSpan ProcessorTime)> WatchAsync(ChildProcess child)
    {
        using var process = Process.GetProcessById(child.Id);
        var seen = (PeakBytes: 0L, ProcessorTime: TimeSpan.Zero);
        try
        {
            for (; !child.HasExited; process.Refresh())
            {
                seen = (Math.Max(seen.PeakBytes, process.PeakWorkingSet64), process.TotalProcessorTime);
                await Task.Delay(100);
            }
        }
        catch (Exception fault) when (fault is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            // It ended between the check and the reading.
        }

        await child.ExitAsync();
        return seen;
    }
}
