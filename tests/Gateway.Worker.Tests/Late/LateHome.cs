using System.Collections.Concurrent;
using System.Text.Json;
using Gateway.Delivery;
using Gateway.Delivery.Export;
using Gateway.Delivery.Storage;
using Gateway.Measures;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Sensors;
using Gateway.Worker.Hosting;
using Gateway.Worker.Hosting.Late;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Worker.Tests.Late;

/// <summary>
/// A gateway under fake time whose sensors never stream: the real journal, inbox, late runs and live arm use. The test says when
/// time passes and when the inbox is worked off.
/// </summary>
internal sealed class LateHome(DateTime startUtc, string sensors, string more = "{}") : IAsyncDisposable
{
    private readonly ConcurrentDictionary<Site, SensorCondition> _conditions = [];
    private Running? _running;

    public TempDirectory Folder { get; } = new();

    public FakeTimeProvider Time { get; } = new(startUtc);

    public DateTime NowUtc => Time.GetUtcNow().UtcDateTime;

    public string Patient { get; set; } = "p-0042";

    /// <summary>Further sections of the configuration.</summary>
    public string More { get; set; } = more;

    public string Data => Folder.PathOf("data");

    public LateData Late => _running!.Late;

    public string Config
    {
        get
        {
            var path = GatewayProcess.Configure(Folder, sensors, More);
            return Folder.Write("gateway.json", File.ReadAllText(path).Replace("p-0042", Patient, StringComparison.Ordinal));
        }
    }

    public GatewaySettings Settings => GatewaySettings.Load(Config);

    public ISensorListener ListenerOf(Site site) => new Listener(condition => _conditions[site] = condition);

    public async Task StartAsync()
    {
        var (settings, clock, stop) = (Settings, new SteadyClock(Time), new CancellationTokenSource());
        var outbox = await Outbox.OpenAsync(new(settings.Id, Patient, Data)
        {
            Settings = settings.Delivery,
            Clock = clock,
            IsClockSynchronised = () => true,
        });
        var context = new MeasureContext([.. settings.Sensors.Select(sensor => sensor.Site)], outbox)
        {
            Patient = settings.Patient,
            Settings = settings.Measures,
            Timeline = outbox.Timeline,
            History = outbox,
            IsLive = true,
        };
        _conditions.Clear();
        var late = new LateData(settings, context, outbox, clock, _conditions.GetValueOrDefault, () => false);
        _running = new(outbox, late, new ArmUseMeasure(late.Context), clock, stop, outbox.RunAsync(stop.Token));
    }

    /// <summary>The live run goes on in silence. It is given only the ticks at which a window ends.</summary>
    public async Task PassAsync(TimeSpan time)
    {
        var (outbox, _, measure, clock, _, _) = _running!;
        var moment = new Moment { Tick = (long)clock.NowS * Grid.RateHz - 1 };
        Time.Advance(time);
        while ((moment.Tick += UseWindow.Ticks) < (long)clock.NowS * Grid.RateHz)
        {
            measure.Update(moment);
            if ((moment.Tick + 1) % Grid.Ticks(6 * 3600) == 0) await outbox.FlushAsync();
        }
    }

    public Task WorkAsync() => Task.Factory.StartNew(
        () =>
        {
            while (Late.Work(CancellationToken.None)) continue;
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>The measures are not finished, so the next start finds the open minute as a draft and the days open.</summary>
    public async Task KillAsync()
    {
        await _running!.Outbox.StoreAllAsync(0, CancellationToken.None);
        _running.Late.Dispose();
        await EndAsync();
    }

    public async Task StopAsync()
    {
        _running!.Measure.Finish();
        await KillAsync();
    }

    /// <summary>All that the journal holds, as it would be published.</summary>
    public async Task<List<StoredRecord>> RecordsAsync()
    {
        if (_running is not null) await _running.Outbox.StoreAllAsync(0, CancellationToken.None);
        return RecordsIn(Data);
    }

    public static List<StoredRecord> RecordsIn(string data)
    {
        using var journal = JournalFile.OpenToRead(new DataDirectory(data).Journal);
        return [.. new RecordSelection { HasAllRevisions = true }.From(journal)];
    }

    public async ValueTask DisposeAsync()
    {
        if (_running is not null) await KillAsync();
        Folder.Dispose();
    }

    private async Task EndAsync()
    {
        var running = _running!;
        _running = null;
        await running.Stop.CancelAsync();
        await running.Delivering.WaitAsync(Eventually.Deadline);
        await running.Outbox.DisposeAsync();
        running.Stop.Dispose();
    }

    private sealed record Running(
        Outbox Outbox, LateData Late, ArmUseMeasure Measure, SteadyClock Clock, CancellationTokenSource Stop, Task Delivering);

    private sealed class Listener(Action<SensorCondition> take) : ISensorListener
    {
        public void OnSamples(ReadOnlySpan<ImuSample> samples) => Assert.Fail("No stream was asked for.");

        public void OnCondition(SensorCondition condition) => take(condition);

        public void OnAlert(string code, string message) => Assert.Fail(message);
    }
}

internal static class LateRecords
{
    public static List<UseDay> Days(this IEnumerable<StoredRecord> records, string patient = "p-0042") =>
        [.. records.Of(RecordKinds.UseDay, patient).Select(record => record.Data.Deserialize(UseJson.Default.UseDay)!)];

    public static List<UseMinute> Minutes(this IEnumerable<StoredRecord> records, string patient = "p-0042") =>
        [.. records.Of(RecordKinds.UseMinute, patient).Select(record => record.Data.Deserialize(UseJson.Default.UseMinute)!)];

    public static List<string> Alerts(this IEnumerable<StoredRecord> records) =>
        [.. records.Of(RecordKinds.Alert, "p-0042").Select(record => record.Data.At("code"))];

    /// <summary>How many seconds of an arm more than one record has a signal for.</summary>
    public static int SecondsCountedTwice(this IEnumerable<StoredRecord> records)
    {
        HashSet<(string, DateTime)> seen = [];
        return records.Of(RecordKinds.UseMinute, "p-0042").Where(record => !record.TimeUnsure).Sum(record =>
            ((string[])["left", "right"]).Sum(side => record.Data.GetProperty(side).At("pattern").Index().Count(second =>
                second.Item != UseLetters.NoSignal && !seen.Add((side, record.Time.AddSeconds(
                    second.Index + (record.Data.TryGetProperty("offsetS", out var offset) ? offset.GetInt32() : 0)))))));
    }

    private static IEnumerable<RecordEnvelope> Of(this IEnumerable<StoredRecord> records, string kind, string patient) =>
        records.Where(record => record.Kind == kind).Select(record => record.Envelope())
            .Where(record => record.Patient == patient);
}
