using System.Globalization;
using Gateway.Benchmarks.Cost;
using Gateway.Measures;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Recorded;
using Gateway.Pipeline.Results;

namespace Gateway.Benchmarks.Delivery;

/// <summary>Four sensors on a person who never rests, through the real measures, as fast as they go.</summary>
internal static class SimulatedHome
{
    public const string GatewayId = "bench", PatientId = "p-0042";

    /// <summary>Simulating costs more than measuring, so one stretch is played over and over.</summary>
    public const int LoopMinutes = 20;

    public static MeasureContext Context(IResultSink results) =>
        new(Measured.FourSites, results) { Patient = new PatientSettings { Id = PatientId, AffectedSide = Side.Left } };

    public static Task MeasureAsync(MeasureContext context, TimeSpan duration, params IMeasure[] more)
    {
        var loops = context.Sites.ToDictionary(
            site => site, site => Measured.Person().Samples(site).Take(Grid.Ticks(LoopMinutes * 60)).ToArray());
        return new RecordedPipeline(context, [.. AllMeasures.Create(context), .. more]).RunAsync(
            site => Enumerable.Range(0, Grid.Ticks(duration.TotalSeconds))
                .Select(tick => loops[site][tick % loops[site].Length] with { TimeS = Grid.TimeS(tick) }),
            CancellationToken.None);
    }

    /// <summary>A number from a file such as <c>/proc/self/status</c>.</summary>
    public static long FromProc(string path, string name) => long.Parse(
        File.ReadLines(path).First(line => line.StartsWith(name + ":", StringComparison.Ordinal)).Where(char.IsAsciiDigit)
            .ToArray(),
        CultureInfo.InvariantCulture);

    public static double ResidentMb(int processId) => FromProc($"/proc/{processId}/status", "VmRSS") * 1024 / 1e6;
}

/// <summary>Shows each result to a function.</summary>
internal sealed class Watcher(Action<Result> see) : IResultSink
{
    public void Add(Result result) => see(result);
}
