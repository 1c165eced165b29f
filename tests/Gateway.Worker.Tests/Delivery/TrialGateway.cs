using System.Text.Json;
using System.Text.Json.Nodes;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>
/// The real program on a faulty machine, with one wrist that is in use for the whole of a recording. It is known only through
/// its command line, its topics and its page, so that any release can stand in its place.
/// </summary>
internal sealed class TrialGateway : IDisposable
{
    public const int RecordingS = 150;

    private readonly TempDirectory _folder = new();
    private ChildProcess? _process;
    private Subscriber? _wire;

    public Mosquitto Broker { get; private init; } = null!;

    public FaultyMachine Machine { get; private set; } = null!;

    public string Id { get; set; } = "home-1";

    public string Patient { get; set; } = "p-1";

    public string Site { get; set; } = "wrist-left";

    /// <summary>Another program than the one under test.</summary>
    public string? Program { get; set; }

    /// <summary>Null for the broker's own port.</summary>
    public JsonObject? Mqtt { get; set; }

    public int PagePort { get; } = Mosquitto.FreePort();

    public string Data => _folder.PathOf("data");

    public string Recording => _folder.PathOf("wrist.csv");

    public ChildProcess Process => _process!;

    /// <summary>What it has published since it was started.</summary>
    public Subscriber Wire => _wire!;

    /// <summary>The seconds that it has said live were use.</summary>
    public int LiveUseS => Wire.On(Topics.LiveUse).Count(second => second.At("left.inUse") == "True");

    public static async Task<TrialGateway> CreateAsync(Mosquitto broker)
    {
        var gateway = new TrialGateway { Broker = broker };
        gateway.Machine = await FaultyMachine.BuildAsync(gateway.Data);
        var raised = new Vec3(Math.Sin(35 * Units.RadPerDeg), 0, Math.Cos(35 * Units.RadPerDeg)) * Units.GravityMps2;
        RecordingWriter.WriteAll(gateway.Recording, Enumerable.Range(0, RecordingS * Grid.RateHz)
            .Select(tick => new ImuSample(tick / (double)Grid.RateHz, raised + Vec3.UnitY * 3 * Math.Sin(Math.Tau * tick / 50))));
        return gateway;
    }

    public async Task StartAsync(DateTime? atUtc = null, bool connects = true)
    {
        Kill();
        _wire?.Dispose();
        _wire = await Subscriber.StartAsync(Broker.Port, Topics.For(Id, "#"));
        if (atUtc is { } utc) Machine.NowUtc = utc;
        var config = _folder.Write("gateway.json", $$"""
            {
              "Gateway": { "Id": "{{Id}}", "DataDirectory": "data" },
              "Patient": { "Id": "{{Patient}}", "AffectedSide": "left", "TimeZone": "UTC" },
              "Sensors": [ { "Site": "{{Site}}", "Replay": "wrist.csv" } ],
              "Mqtt": {{(Mqtt ?? new JsonObject { ["Url"] = Broker.Url }).ToJsonString()}},
              "Storage": { "TrustClock": true },
              "Web": { "Url": "http://127.0.0.1:{{PagePort}}" }
            }
            """);
        _process = Launch(["run", "--config", config], Machine.Environment);
        await Eventually.True(() => Process.HasExited || Process.Output.Contains("[1001]"), "the start", () => Process.Output);
        Assert.False(Process.HasExited, Process.Output);
        if (connects) await Wire.WaitForAsync(Topics.LiveUse);
    }

    /// <summary>Lets time pass until at least so many more seconds have been measured.</summary>
    public Task PlayAsync(int seconds)
    {
        var wanted = Wire.On(Topics.LiveUse).Count + seconds;
        return PlayUntilAsync(() => Wire.On(Topics.LiveUse).Count >= wanted, $"{seconds} more seconds");
    }

    /// <summary>Time passes ten seconds at a time, and no faster than it is measured.</summary>
    public async Task PlayUntilAsync(Func<bool> isDone, string what)
    {
        var (skippedAt, skips) = (int.MinValue / 2, 0);
        await Eventually.True(
            () =>
            {
                if (isDone()) return true;
                if (Wire.On(Topics.LiveUse).Count is var count && count < skippedAt + 5) return false;
                Assert.True(++skips < 500, $"Gave up playing for {what}.\n{Process.Output}");
                skippedAt = count;
                Machine.Skip(10);
                return false;
            },
            what, () => Process.Output);
    }

    /// <summary>Until the measures have gone past the recording's last sample.</summary>
    public Task PlayToEndAsync() => PlayUntilAsync(
        () => Wire.On(Topics.Sensor(Site)) is [.., var sensor] && sensor.At("state") == SensorStates.Ended
            && Wire.On(Topics.LiveUse).SkipWhile(second => second.At("left.inUse") != "True").ToList() is [_, .., var last]
            && last.At("left.wear") == WearStates.NoSignal,
        "the recording's end");

    public Task PlayUntilJournalIsAsync(params string[] states) => PlayUntilAsync(
        () => Wire.On(Topics.Health) is [.., var health] && states.Contains(health.At("journal")),
        $"the journal to be {states[0]}");

    /// <summary>The answer comes after all that was measured before has been offered to the disk.</summary>
    public async Task<JsonElement> SendPlanAsync(int goalMinutes)
    {
        var transaction = $"{Guid.NewGuid()}";
        await Broker.PublishAsync(Topics.For(Id, Topics.Command(CarePlan.Command)), Plan(transaction, goalMinutes));
        return await Wire.WaitForAsync(Topics.Response, response => response.At("transaction") == transaction);
    }

    public string Plan(string transaction, int goalMinutes) =>
        $$"""{"transaction":"{{transaction}}","patient":"{{Patient}}","goalMinutes":{{goalMinutes}},"tasks":[]}""";

    public async Task<JsonNode> PageAsync()
    {
        using var client = new HttpClient();
        return JsonNode.Parse(await client.GetStringAsync($"http://127.0.0.1:{PagePort}/api/state"))!;
    }

    public async Task<string> GoalOnPageAsync() => $"{(await PageAsync())["goalMinutes"]}";

    public async Task StopAsync() => Assert.True(await Process.StopAsync() == 0, Process.Output);

    public void Kill()
    {
        _process?.Dispose();
        _process = null;
    }

    /// <summary>Runs a command on its data directory, and returns all that it printed.</summary>
    public async Task<string> RunAsync(params string[] command)
    {
        using var process = Launch([.. command, "--data", Data]);
        await process.ExitAsync();
        return process.Output;
    }

    public async Task<List<JsonElement>> ExportAsync(params string[] options) =>
    [
        .. (await RunAsync(["export", .. options])).Split('\n').Where(line => line is ['{', ..])
            .Select(line => JsonElement.Parse(line)),
    ];

    public void Dispose()
    {
        Kill();
        _wire?.Dispose();
        Machine.Dispose();
        _folder.Dispose();
    }

    private ChildProcess Launch(string[] arguments, IReadOnlyDictionary<string, string>? environment = null) =>
        Program is null ? ChildProcess.Gateway(arguments, environment) : new(Program, arguments, environment);
}
