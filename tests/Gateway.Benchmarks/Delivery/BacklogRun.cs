using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Gateway.Benchmarks.Cost;
using Gateway.Pipeline.Delivery;
using Gateway.Pipeline.Delivery.Storage;
using Gateway.Pipeline.Results;
using Gateway.Sensors;
using Gateway.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Benchmarks.Delivery;

/// <summary>
/// <c>backlog EXE [DAYS]</c>: a gateway that was offline for 30 days returns to a mosquitto with default settings.
/// </summary>
internal sealed class BacklogRun : IWholeRun
{
    public string Name => "backlog";

    public async Task RunAsync(string[] args)
    {
        var (executable, days) =
            (Measured.Executable(args), args is [_, var text] ? int.Parse(text, CultureInfo.InvariantCulture) : 30);
        using var folder = new TempDirectory();
        var count = await FillAsync(new DataDirectory(folder.PathOf("data")), days);
        Console.WriteLine(
            $"{days} days: {count} records, {new FileInfo(folder.PathOf("data/journal.db")).Length / 1e6:0} MB of journal");

        using var broker = await Mosquitto.StartAsync("log_type information\nlog_type subscribe");
        using var subscriber = new ChildProcess(
            "sh", ["-c", $"exec mosquitto_sub -p {broker.Port} -q 1 -t 'rehab/v1/+/record/+' -C {count} >\"$0\"",
                folder.PathOf("received")]);
        await Eventually.True(() => broker.Log.Contains("record/+", StringComparison.Ordinal), "the subscriber");

        var config = Measured.Configure(
            folder, ["""{ "Site": "wrist-left", "Protocol": "witmotion", "Serial": "unplugged" }"""],
            $$"""{ "Url": "{{broker.Url}}" }""");
        var (watch, residentMb) = (Stopwatch.StartNew(), new List<double>());
        using var gateway = new ChildProcess(executable, ["run", "--config", config]);
        while (!subscriber.HasExited)
        {
            if (watch.Elapsed.TotalSeconds > 60 + 20 * days)
                throw new TimeoutException($"Records are missing.\n{gateway.Output}");
            await Task.Delay(250);
            residentMb.Add(SimulatedHome.ResidentMb(gateway.Id));
        }

        Console.WriteLine($"drained in {watch.Elapsed.TotalSeconds:0.0} s, with {gateway.CpuS():0.0} s of the gateway's CPU");
        Console.WriteLine("most resident in each fifth: "
            + string.Join(", ", residentMb.Chunk((residentMb.Count + 4) / 5).Select(fifth => $"{fifth.Max():0.0} MB")));
        var numbers =
            File.ReadLines(folder.PathOf("received")).Select(line => JsonElement.Parse(line).GetProperty("seq").GetInt32());
        if (!numbers.SequenceEqual(Enumerable.Range(1, count))) throw new InvalidDataException("Records came out of order.");
        Console.WriteLine("every record came once, in order");
    }

    /// <summary>Repeats real minutes. Returns the number of records.</summary>
    private static async Task<int> FillAsync(DataDirectory directory, int days)
    {
        var minutes = new List<Result>();
        var context = SimulatedHome.Context(new Watcher(result =>
        {
            if (result.Kind == ResultKind.Record && result.Name.EndsWith("-minute", StringComparison.Ordinal))
                minutes.Add(result);
        }));
        await SimulatedHome.MeasureAsync(context, TimeSpan.FromMinutes(SimulatedHome.LoopMinutes));

        using var journal = new JournalKeeper(directory, new StreamOwner(SimulatedHome.GatewayId, SimulatedHome.PatientId, false),
            new StorageSettings(), new SteadyClock(TimeProvider.System), NullLogger.Instance);
        var endUtc = DateTime.UtcNow.Date;
        for (var startUtc = endUtc.AddDays(-days); startUtc < endUtc; startUtc = startUtc.AddMinutes(SimulatedHome.LoopMinutes))
        {
            foreach (var minute in minutes)
                journal.Add(minute with { Stamp = new(startUtc + (minute.Stamp.Utc - DateTime.UnixEpoch), Unsure: false) });
            while (journal.Work()) continue;
        }

        return (int)journal.Backlog;
    }
}
