using System.Diagnostics;
using System.Globalization;
using Gateway.Motion;
using Gateway.Testing;
using Gateway.Testing.Loggers;

namespace Gateway.Benchmarks.Cost;

/// <summary>
/// <c>loggers EXE [ax6] [DAYS...]</c>: time and memory of <c>analyze</c> for an Axivity on each wrist, set to 100 Hz. They run
/// slow and apart, as real ones do, so that every sample has to be resampled.
/// </summary>
internal sealed class LoggerRun : IWholeRun
{
    private const int PatternRows = 600 * Grid.RateHz;

    public string Name => "loggers";

    public async Task RunAsync(string[] args)
    {
        var (executable, isAx6) = (Measured.Executable(args), args.Contains("ax6"));
        var lengths = args[1..].Where(arg => arg != "ax6").Select(arg => double.Parse(arg, CultureInfo.InvariantCulture));
        foreach (var days in lengths.DefaultIfEmpty(7))
        {
            using var folder = new TempDirectory();
            var (left, right) =
                (Write(folder, Site.WristLeft, 98.9, days, isAx6), Write(folder, Site.WristRight, 99.6, days, isAx6));

            var watch = Stopwatch.StartNew();
            using var analyze = new ChildProcess(
                executable,
                ["analyze", "--sensor", $"wrist-left={left}", "--sensor", $"wrist-right={right}", "--affected", "left",
                    "--time-zone", "Europe/Berlin", "--out", folder.PathOf("out")]);
            var (peakMb, cpuS) = (0.0, 0.0);
            for (; !analyze.HasExited; await Task.Delay(20))
                (peakMb, cpuS) = (analyze.PeakResidentMb() ?? peakMb, CpuS(analyze) ?? cpuS);
            if (await analyze.ExitAsync() != 0) throw new InvalidOperationException(analyze.Output);

            Console.WriteLine($"{days} days ({2 * new FileInfo(left).Length / 1e6:0} MB): {watch.Elapsed.TotalSeconds:0.0} s, "
                + $"{cpuS:0.0} s of processor time, {peakMb:0} MB resident at most");
        }
    }

    private static double? CpuS(ChildProcess process)
    {
        try
        {
            return process.CpuS();
        }
        catch (Exception ended)
            when (ended is ArgumentException or InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }

    private static string Write(TempDirectory folder, Site site, double rateHz, double days, bool isAx6)
    {
        var pattern = Measured.Person().Samples(site).Take(PatternRows).ToArray();
        ImuSample At(double timeS) => pattern[(long)Math.Round(timeS * rateHz) % PatternRows];
        var logger = new CwaFile(new DateTime(2026, 5, 4, 9, 0, 0))
        {
            TrueRateHz = rateHz,
            RateDps = isAx6 ? timeS => At(timeS).AngularRateRadps * Units.DegPerRad : null,
        };
        using var file = File.Create(folder.PathOf(site.Name() + ".cwa"), 1 << 16);
        logger.Write(file, days * 86400, timeS => At(timeS).AccelerationMps2 / Units.GravityMps2);

        // Otherwise the system would still be writing it while the analysis is timed.
        file.Flush(flushToDisk: true);
        return file.Name;
    }
}
