using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Gateway.Clinic.Dashboard;
using Gateway.Clinic.Intake;
using Gateway.Clinic.Store;
using Gateway.Messages;
using Gateway.Testing;
using Gateway.Worker.Demo;
using Microsoft.Extensions.Logging.Abstractions;
using MQTTnet;
using MQTTnet.Protocol;

namespace Gateway.Benchmarks;

/// <summary>
/// A real <c>clinic</c> process and mosquitto, with a year of history for each simulated gateway and an MQTT connection from
/// each. Arguments: the number of gateways (1000), and the records that each sends (100).
/// </summary>
internal sealed partial class ClinicLoad : IWholeRun
{
    private const int HistoryDays = 365, PageLoads = 30;

    private static readonly TimeSpan LongestRun = TimeSpan.FromMinutes(3);

    public string Name => "clinic";

    public async Task RunAsync(string[] args)
    {
        int Argument(int index, int usual) => args.Length > index ? int.Parse(args[index], CultureInfo.InvariantCulture) : usual;
        var (gateways, recordsEach) = (Argument(0, 1000), Argument(1, 100));
        using var folder = new TempDirectory();
        using var database = Database.Open(folder.Path);
        FillWithAYear(database, gateways);

        using var broker = await Mosquitto.StartAsync("max_queued_messages 1000000\nlog_type error\nlog_type information");
        var environment = new Dictionary<string, string>
        {
            ["Clinic__DataDirectory"] = folder.Path,
            ["Mqtt__Url"] = broker.Url,
            ["Web__Url"] = "http://127.0.0.1:0",
        };
        using var clinic = ChildProcess.Gateway(["clinic"], environment);
        await clinic.WaitForOutputAsync("[8001]");
        await clinic.WaitForOutputAsync("The dashboard is at");
        using var process = Process.GetProcessById(clinic.Id);

        await MeasureIntakeAsync(database, broker, process, gateways, recordsEach);
        using var browser = new HttpClient { BaseAddress = new Uri(Address().Match(clinic.Output).Value) };
        await MeasurePageAsync(browser, process, "all patients", _ => ["api/session", "api/banner", "api/patients"]);
        await MeasurePageAsync(browser, process, "one patient, a year", load =>
            ["api/session", "api/banner", $"api/patients/p-{load * 31 % gateways}?days={HistoryDays}"]);
        await MeasurePageAsync(browser, process, "gateways", _ => ["api/session", "api/banner", "api/gateways"]);
        process.Refresh();
        Console.WriteLine($"The clinic's peak memory: {process.PeakWorkingSet64 >> 20} MB");
    }

    /// <summary>
    /// Every day's use and submovements, and two assessments every third day. No page reads repetitions in bulk.
    /// </summary>
    private static void FillWithAYear(Database database, int gateways)
    {
        var ingester = new MessageIngester(database, TimeProvider.System, NullLogger.Instance);
        var history = new SimulatedHistory(new("PATIENT", "history", "left"), HistoryDays, DateTime.UtcNow, seed: 1);
        var year = history.Records()
            .Where(record => record.Topic != Topics.Record(RecordKinds.Repetition)).Select((record, index) =>
            (record.Topic, Json: Seq().Replace(Encoding.UTF8.GetString(record.Payload), $"\"seq\":{index + 1}", 1))).ToList();
        for (var number = 0; number < gateways; number++)
        {
            var (gateway, patient) = ($"home-{number}", $"p-{number}");
            database.Write(sql => new Changes(sql, "benchmark", DateTime.UtcNow).Assign(new(gateway, patient)));
            ingester.Ingest(year.Select(record =>
                new ReceivedMessage(gateway, record.Topic,
                    Encoding.UTF8.GetBytes(record.Json.Replace("PATIENT", patient, StringComparison.Ordinal)))));
            if (number % 100 == 99) Console.WriteLine($"{number + 1} patients have their year");
        }

        var sizeMb =
            database.Read(sql => sql.Number("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")) >> 20;
        Console.WriteLine($"The store holds {Stored(database)} records in {sizeMb} MB");
    }

    private static async Task MeasureIntakeAsync(
        Database database, Mosquitto broker, Process clinic, int gateways, int recordsEach)
    {
        var clients = new List<IMqttClient>();
        for (var number = 0; number < gateways; number++)
        {
            clients.Add(new MqttClientFactory().CreateMqttClient());
            await clients[^1].ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", broker.Port).Build());
        }

        var (before, cpuBefore, watch) = (Stored(database), CpuOf(clinic), Stopwatch.StartNew());
        var minutes = Minutes();
        await Task.WhenAll(clients.Select((client, number) => SendAsync(client, number, recordsEach, minutes)));
        var total = (long)gateways * recordsEach;
        while (Stored(database) - before < total && watch.Elapsed < LongestRun) await Task.Delay(50);

        var (stored, cpu) = (Stored(database) - before, CpuOf(clinic) - cpuBefore);
        Console.WriteLine($"{gateways} gateways: {stored} of {total} records stored in {watch.Elapsed.TotalSeconds:0.0} s, "
            + $"{stored / watch.Elapsed.TotalSeconds:0} a second; "
            + $"{cpu.TotalMicroseconds / stored:0} µs of the clinic's CPU each");
        clients.ForEach(client => client.Dispose());
    }

    private static async Task SendAsync(IMqttClient client, int number, int records, (string Kind, string Data)[] minutes)
    {
        async Task PublishAsync(string topic, string json) =>
            await client.PublishStringAsync(Topics.For($"home-{number}", topic), json, MqttQualityOfServiceLevel.AtLeastOnce);

        await PublishAsync(Topics.Status, $$"""{"state":"online","patient":"p-{{number}}"}""");
        foreach (var site in (string[])["wrist-left", "wrist-right", "upperarm-left", "sternum"])
        {
            await PublishAsync(
                Topics.Sensor(site), $$"""{"site":"{{site}}","time":"{{DateTime.UtcNow:O}}","state":"streaming"}""");
        }

        for (var seq = 1; seq <= records; seq++)
        {
            var (kind, data) = minutes[seq % minutes.Length];
            await PublishAsync(Topics.Record(kind), $$"""
                {"stream":"live-{{number}}","seq":{{seq}},"kind":"{{kind}}","patient":"p-{{number}}",
                 "time":"{{DateTime.UtcNow:O}}","simulated":true,"data":{{data}}}
                """);
        }
    }

    /// <summary>The two records that a gateway sends each minute, at their real size.</summary>
    private static (string Kind, string Data)[] Minutes()
    {
        var arm = new ArmMinute
        {
            UseS = 15,
            MeasuredS = 60,
            WornS = 60,
            Coverage = 1,
            Pattern = string.Concat(Enumerable.Repeat("urrr", 15)),
        };
        var use = new UseMinute { Measure = UseMeasures.Gmac2024, DurationS = 60, Left = arm, Right = arm };
        var wrists = new SimulatedMeasures("left", new Random(1))
            .Elements(0.5).Wrists.Select(wrist => wrist with { ShapeSd = wrist.MeanShape });
        return
        [
            (RecordKinds.UseMinute, JsonSerializer.Serialize(use, UseJson.Default.UseMinute)),
            (RecordKinds.ElementsMinute,
                JsonSerializer.Serialize(new() { Wrists = [.. wrists] }, ElementsJson.Default.ElementsMinute)),
        ];
    }

    /// <summary>Times the requests that a page makes, one after another, to their last byte.</summary>
    private static async Task MeasurePageAsync(HttpClient browser, Process clinic, string page, Func<int, string[]> requests)
    {
        var (timesMs, bytes, cpuBefore) = (new List<double>(), 0, CpuOf(clinic));
        for (var load = 0; load < PageLoads; load++)
        {
            var watch = Stopwatch.StartNew();
            foreach (var request in requests(load)) bytes += (await browser.GetByteArrayAsync(request)).Length;
            timesMs.Add(watch.Elapsed.TotalMilliseconds);
        }

        Console.WriteLine($"{page}: median {timesMs.Order().ElementAt(PageLoads / 2):0} ms, first {timesMs[0]:0} ms, "
            + $"slowest later {timesMs.Skip(1).Max():0} ms; "
            + $"{(CpuOf(clinic) - cpuBefore).TotalMilliseconds / PageLoads:0} ms of CPU, "
            + $"{bytes / PageLoads >> 10} KB");
    }

    private static long Stored(Database database) => database.Read(sql => sql.Number("SELECT max(id) FROM records")) ?? 0;

    private static TimeSpan CpuOf(Process process)
    {
        process.Refresh();
        return process.TotalProcessorTime;
    }

    [GeneratedRegex(@"http://\S+/")]
    private static partial Regex Address();

    [GeneratedRegex("\"seq\":\\d+")]
    private static partial Regex Seq();
}
