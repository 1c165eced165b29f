using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Gateway.Benchmarks.Cost;
using Gateway.Delivery;
using Gateway.Delivery.Storage;
using Gateway.Messages;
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

    /// <summary>Repeats real minutes, and closes each day as a gateway does. Returns the number of records.</summary>
    public static async Task<int> FillAsync(DataDirectory directory, int days)
    {
        var results = new List<Result>();
        await SimulatedHome.MeasureAsync(
            SimulatedHome.Context(new Watcher(results.Add)), TimeSpan.FromMinutes(SimulatedHome.LoopMinutes));
        var minutes = results.FindAll(
            result => result is { Kind: ResultKind.Record, Name: RecordKinds.UseMinute or RecordKinds.ElementsMinute });
        var day = results.Select(result => result.Payload).OfType<UseDay>().Last() with { Complete = true };

        using var journal = new JournalSupervisor(
            directory, new StreamOwner(SimulatedHome.GatewayId, SimulatedHome.PatientId, false),
            new StorageSettings(), new SteadyClock(TimeProvider.System), NullLogger.Instance);
        foreach (var midnightUtc in Enumerable.Range(-days, days).Select(offset => DateTime.UtcNow.Date.AddDays(offset)))
        {
            for (var start = TimeSpan.Zero; start.TotalDays < 1; start += TimeSpan.FromMinutes(SimulatedHome.LoopMinutes))
            {
                foreach (var minute in minutes)
                    journal.Add(minute with { Stamp = new(midnightUtc + start + minute.Stamp.Utc.TimeOfDay, Unsure: false) });
                while (journal.Work()) continue;
            }

            var closed = day with { Date = DateOnly.FromDateTime(midnightUtc) };
            journal.Record(RecordKinds.UseDay, new(midnightUtc, Unsure: false), closed, UseJson.Default.UseDay);
            while (journal.Work()) continue;
        }

        return (int)journal.Backlog;
    }
}
