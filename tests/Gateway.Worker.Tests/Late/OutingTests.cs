using System.Collections.Concurrent;
using Gateway.Clinic.Intake;
using Gateway.Clinic.Store;
using Gateway.Clinic.Views;
using Gateway.Delivery.Storage;
using Gateway.Measures;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Recorded;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Gateway.Simulation.Devices;
using Gateway.Worker.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Worker.Tests.Late;

/// <summary>
/// Two logging sensors come and go, through their real drivers, the inbox and the journal to a clinic's store. It plays half an
/// hour around a midnight, or with <c>WEEK=1</c> in the environment a whole week.
/// </summary>
public sealed class OutingTests(ITestOutputHelper output)
{
    private const int Minute = 60, Hour = 3600, Day = 24 * Hour;

    /// <summary>It ends at rest, since a MetaMotion gives up its last seconds only with the rest of their page.</summary>
    private static readonly Plan Short = new(
        new(2026, 3, 2, 22, 46, 0, DateTimeKind.Utc), 30 * Minute, ValidDayHours: 0.2, StepS: 10 * Minute,
        timeS => timeS < 29 * Minute,
        [
            new(1 * Minute, 5 * Minute, Trouble.BrokenLink),
            new(9 * Minute, 8 * Minute, Trouble.KilledInDownload),
            new(21 * Minute, 3 * Minute, Trouble.Reset),
        ],
        RightLaterS: 2 * Minute, ResetBeforeS: 90);

    /// <summary>
    /// From a midnight in Stockholm, and across the change to summer time. Worn from 07:00 to 22:00 in winter time.
    /// </summary>
    private static readonly Plan Week = new(
        new(2026, 3, 23, 23, 0, 0, DateTimeKind.Utc), 7 * Day - Hour, ValidDayHours: 10, StepS: 4 * Hour,
        timeS => timeS % Day is >= 7 * Hour and < 22 * Hour,
        [
            new(10 * Hour, 1 * Hour, Trouble.BrokenLink),
            new(Day + 9 * Hour, 6 * Hour, Trouble.KilledInDownload),
            new(2 * Day + 8 * Hour, 30 * Hour, Trouble.BrokenLink),
            new(4 * Day + 11 * Hour, 3 * Hour, Trouble.Reset),
            new(4 * Day + 19 * Hour, 14 * Hour, Trouble.KilledInDownload),
            new(6 * Day + 9 * Hour, 4 * Hour, Trouble.KilledInDownload),
        ],
        RightLaterS: 4 * Hour, ResetBeforeS: 90 * Minute);

    private static readonly Plan Played = Environment.GetEnvironmentVariable("WEEK") is null ? Short : Week;
    private static readonly Site[] Wrists = [Site.WristLeft, Site.WristRight];
    private static Task<List<UseDay>>? _unbroken;

    private enum Trouble { BrokenLink, KilledInDownload, Reset }

    [Theory]
    [InlineData("open")]
    [InlineData("metamotion")]
    [InlineData("polar")]
    public async Task Outings_broken_links_kills_and_a_reset_give_the_days_of_the_unbroken_signal(string protocol)
    {
        var sensors = Wrists.Select((site, index) => $$"""
            { "Site": "{{site.Name()}}", "Protocol": "{{protocol}}", "Bluetooth": "D4:22:CD:00:00:0{{index}}", "Log": true,
              "FetchEveryMinutes": {{Played.StepS / Minute / 2}} }
            """);
        await using var home = new LateHome(
            Played.StartUtc.AddMinutes(-2), string.Join(',', sensors),
            FormattableString.Invariant($$"""{ "ArmUse": { "ValidDayHours": {{Played.ValidDayHours}} } }"""));
        var unbroken = await (_unbroken ??= AnalyseAsync(home.Settings));

        var kills = await PlayAsync(home, protocol);

        var records = await home.RecordsAsync();
        var shown = ShownAtClinic(records);
        foreach (var truth in unbroken)
        {
            var day = shown.Single(day => day.Date == truth.Date);
            double[] Figures(UseDay one) =>
                [one.Left!.UseMinutes ?? 0, one.Right!.UseMinutes ?? 0, one.BothArmsMinutes ?? 0, one.PairedMinutes];
            var errors = Figures(day).Zip(Figures(truth), (got, wanted) => got / wanted - 1).ToList();
            output.WriteLine($"{protocol} {day.Date:O} revision {day.Revision}: left, right, both and paired "
                + $"{string.Join(", ", Figures(day))} min, off by {string.Join(", ", errors.Select(error => $"{error:P2}"))}");
            Assert.All(errors, error => Assert.InRange(error, -0.02, 0.02));
            Assert.True(day is { Valid: true, AwaitedSites: null }, day.InvalidReason);
            Assert.Equal(day.Left!.MeasuredMinutes, day.Left.LateMinutes);
        }

        Assert.Equal(Played.Outings.Count(outing => outing.Trouble == Trouble.KilledInDownload), kills);
        Assert.Contains(shown, day => day.Revision > 1);
        Assert.Equal(0, records.SecondsCountedTwice());
        Assert.Empty(records.Alerts());
    }

    private static SimulatedLogger Device(string protocol, double driftPpm) => protocol switch
    {
        // An S loses up to 10 s in a reset, which a day of a quarter of an hour cannot spare.
        "metamotion" => new SimulatedMetaMotion(isModelS: Played == Week) { DriftPpm = driftPpm },

        // A real Polar 360 fills up before the longest outing ends.
        "polar" => new SimulatedPolar { DriftPpm = driftPpm, CapacityBytes = 40 << 20 },
        _ => new SimulatedOpenSensor { DriftPpm = driftPpm },
    };

    private static IEnumerable<ImuSample> Signal(Site site) => DailyRound.Samples(site, Played.DurationS, Played.IsWorn);

    private static async Task<List<UseDay>> AnalyseAsync(GatewaySettings settings)
    {
        var days = new DaySink();
        var context = new MeasureContext(Wrists, days)
        {
            Patient = settings.Patient,
            Settings = settings.Measures,
            Timeline = new RecordingTimeline(Played.StartUtc),
        };
        await new RecordedPipeline(context, [new ArmUseMeasure(context)]).RunAsync(Signal, CancellationToken.None);
        return [.. days.Days.GroupBy(day => day.Date).Select(revisions => revisions.Last())];
    }

    /// <summary>Returns how often the gateway was killed in the middle of a download.</summary>
    private static async Task<int> PlayAsync(LateHome home, string protocol)
    {
        // The sensors are switched on a little before they are put on, and the gateway runs on until their last day is over.
        const int EarlyS = 2 * Minute;
        var devices = new[] { Device(protocol, driftPpm: 50), Device(protocol, driftPpm: -50) };
        var worn = home.Settings.Sensors.Select((sensor, index) => new SimulatedWear(
            sensor.Live!, devices[index], Signal(sensor.Site).Select(sample => sample with { TimeS = sample.TimeS + EarlyS }),
            home.NowUtc)).ToList();
        var (zeroUtc, kills) = (home.NowUtc, 0);

        async Task StartAsync()
        {
            await home.StartAsync();
            foreach (var (index, site) in Wrists.Index())
                worn[index].StartGateway(home.ListenerOf(site), home.Late.StoreOf(site)!);
        }

        async Task UntilAsync(int timeS)
        {
            while (home.NowUtc < zeroUtc.AddSeconds(EarlyS + timeS))
            {
                var stepS = Math.Min(Played.StepS, (zeroUtc.AddSeconds(EarlyS + timeS) - home.NowUtc).TotalSeconds);
                await home.PassAsync(TimeSpan.FromSeconds(stepS));
                foreach (var wrist in worn) await wrist.RunUntilAsync((home.NowUtc - zeroUtc).TotalSeconds);
                if (worn.Exists(wrist => !wrist.IsGatewayRunning))
                {
                    kills++;
                    foreach (var wrist in worn) await wrist.KillGatewayAsync();
                    await home.KillAsync();
                    await StartAsync();
                }
                else
                {
                    await home.WorkAsync();
                }
            }
        }

        await StartAsync();
        foreach (var (fromS, forS, trouble) in Played.Outings)
        {
            await UntilAsync(fromS);
            worn.ForEach(wrist => wrist.IsInRange = false);
            await UntilAsync(fromS + forS - Played.ResetBeforeS);
            if (trouble == Trouble.Reset) devices[0].Reset();
            await UntilAsync(fromS + forS);

            // A log takes at least 50 bytes a second, so this falls early in its download.
            if (trouble == Trouble.BrokenLink) worn.ForEach(wrist => wrist.BreakLinkAfter(20 * forS));
            if (trouble == Trouble.KilledInDownload) worn[0].KillGatewayAfter(20 * forS);
            worn[0].IsInRange = true;
            await UntilAsync(fromS + forS + 2 * Minute);
            await UntilAsync(fromS + forS + Played.RightLaterS);
            worn[1].IsInRange = true;
        }

        await UntilAsync(Played.DurationS + 2 * Played.StepS);
        foreach (var wrist in worn) await wrist.DisposeAsync();
        if (Played == Short)
        {
            await home.StopAsync();
            home.Time.Advance(TimeSpan.FromDays(5));
            await home.StartAsync();
            await home.PassAsync(TimeSpan.FromSeconds(2));
        }

        return kills;
    }

    private static List<UseDay> ShownAtClinic(List<StoredRecord> records)
    {
        using var folder = new TempDirectory();
        using var store = Database.Open(folder.Path);
        store.Write(sql => new Clinic.Dashboard.Changes(sql, "tester", DateTime.UtcNow).Assign(new(GatewayProcess.Id, "p-0042")));
        new MessageIngester(store, TimeProvider.System, NullLogger.Instance)
            .Ingest(records.Select(record => new ReceivedMessage(GatewayProcess.Id, Topics.Record(record.Kind), record.Json)));
        Assert.Equal(records.Count, store.Read(sql => sql.Number("SELECT count(*) FROM records WHERE held = 0")));
        return store.Read(sql => PatientView.DaysOf(sql, "p-0042", DateOnly.MinValue, DateOnly.MaxValue));
    }

    private sealed record Outing(int FromS, int ForS, Trouble Trouble);

    /// <summary>The right wrist comes back later than the left. The left is reset some time before it comes back.</summary>
    private sealed record Plan(
        DateTime StartUtc, int DurationS, double ValidDayHours, int StepS, Func<int, bool> IsWorn, Outing[] Outings,
        int RightLaterS, int ResetBeforeS);

    private sealed class DaySink : IResultSink
    {
        public ConcurrentQueue<UseDay> Days { get; } = [];

        public void Add(Result result)
        {
            if (result.Payload is UseDay day) Days.Enqueue(day);
        }
    }
}
