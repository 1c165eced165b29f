using System.Text.Json;
using Gateway.Delivery.Export;
using Gateway.Delivery.Late;
using Gateway.Delivery.Storage;
using Gateway.Measures;
using Gateway.Measures.ArmUse.Days;
using Gateway.Measures.ArmUse.Late;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Recordings;
using Gateway.Testing;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Benchmarks.Cost;

/// <summary>
/// <c>late EXE [RATE_HZ] [gyroscope]</c>: 16 hours of two wrists arrive in the inbox of a gateway that is replaying four sensors.
/// The processor time is the whole process's until the day is recorded, so it includes the live pipeline's.
/// </summary>
internal sealed class CatchUpRun : IWholeRun
{
    private const int Hours = 16, LoopS = 600;

    public string Name => "late";

    public async Task RunAsync(string[] args)
    {
        var (rateHz, hasGyroscope) = (args.Length > 1 ? int.Parse(args[1], null) : Grid.RateHz, args.Contains("gyroscope"));
        using var folder = new TempDirectory();
        foreach (var site in Measured.FourSites)
        {
            RecordingWriter.WriteAll(
                folder.PathOf(site.Name()), Measured.Person().Samples(site).Take(Grid.Ticks(180)), simulated: true);
        }

        var config = Measured.Configure(
            folder, Measured.FourSites.Select(site => $$"""{ "Site": "{{site.Name()}}", "Replay": "{{site.Name()}}" }"""),
            """{ "Listen": "127.0.0.1:0" }""");

        var directory = new DataDirectory(folder.PathOf("data"));
        JournalSilence(directory, DateTime.UtcNow.Date.AddDays(-1));
        var inbox = new Inbox(directory, "p-0042", isSimulated: true, NullLogger.Instance);
        using var import = new Import(directory, inbox, new(), DateTime.UtcNow);
        var startS = (DateTime.UtcNow.Date.AddDays(-1).AddHours(6) - DateTime.UnixEpoch).TotalSeconds;
        foreach (var site in Measured.FourSites.Where(Sites.IsWrist))
        {
            var loop = Measured.Person().Samples(site, rateHz).Take(LoopS * rateHz)
                .Select(sample => hasGyroscope ? sample : new(0, sample.AccelerationMps2)).ToArray();
            var samples = Enumerable.Range(0, Hours * 3600 * rateHz)
                .Select(index => loop[index % loop.Length] with { TimeS = startS + index / (double)rateHz });
            import.Add(site.Name(), new() { Site = site.Name(), QueuedUtc = DateTime.UtcNow }, samples, _ => true);
        }

        var megabytes = DataDirectory.FilesUnder(directory.Root).Sum(file => file.Length) / 1e6;
        using var gateway = new ChildProcess(Measured.Executable(args), ["run", "--config", config]);
        await gateway.WaitForOutputAsync("[1001]");
        var port = System.Text.RegularExpressions.Regex.Match(gateway.Output, @"mqtt://127.0.0.1:(\d+)").Groups[1].Value;
        using var subscriber = await Subscriber.StartAsync(int.Parse(port, null), "rehab/v1/+/sensor/#");
        await Task.Delay(TimeSpan.FromSeconds(10));

        var (beforeS, beforeMb) = (gateway.CpuS(), gateway.PeakResidentMb());
        import.Commit();
        await Eventually.True(() => !Inbox.HasWaiting(directory, "p-0042"), "the inbox", () => gateway.Output);
        var cpuS = gateway.CpuS() - beforeS;

        // Long enough for each sensor to report again.
        await Task.Delay(TimeSpan.FromSeconds(12));
        var dropped = Measured.FourSites.Sum(site =>
            subscriber.On(Topics.Sensor(site.Name()))[^1].GetProperty("faults").GetProperty("dropped").GetInt64());
        using var journal = JournalFile.OpenToRead(directory.Journal);
        var day = new RecordSelection { Kinds = [RecordKinds.UseDay] }.From(journal).First()
            .Envelope().Data.Deserialize(UseJson.Default.UseDay)!;
        Console.WriteLine($"{megabytes:0} MB in the inbox gave {day.PairedMinutes / 60:0.00} h in {cpuS:0.0} s of a core; "
            + $"at most {gateway.PeakResidentMb():0} MB resident, {beforeMb:0} MB before; {dropped} live samples dropped");
        await gateway.StopAsync();
    }

    /// <summary>What the gateway has recorded while the sensors were away, up to now. The late run must read it.</summary>
    private static void JournalSilence(DataDirectory directory, DateTime fromUtc)
    {
        using var journal = new JournalSupervisor(
            directory, new("bench", "p-0042", IsSimulated: true), new(), new(TimeProvider.System), NullLogger.Instance);
        var context = new MeasureContext(Measured.FourSites, journal) { Patient = new() { TimeZone = TimeZoneInfo.Local } };
        var (days, arm) = (new DayLedger(context, new(context)), new ArmSeconds(60).Describe());
        for (var utc = fromUtc; utc < DateTime.UtcNow.AddMinutes(-1); utc = utc.AddMinutes(1))
        {
            var minute = new UseMinute
            {
                Measure = UseMeasures.Gmac,
                AffectedSide = "left",
                StartS = (long)(utc - fromUtc).TotalSeconds,
                DurationS = 60,
                Left = arm,
                Right = arm,
            };
            days.RecordEnded(new(utc, Unsure: false), unsettledS: 0);
            journal.Record(RecordKinds.UseMinute, new(utc, Unsure: false), minute, UseJson.Default.UseMinute);
            days.Add(new(utc, Unsure: false), minute);
        }

        while (journal.Work()) continue;
    }
}
