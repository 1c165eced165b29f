using System.Globalization;
using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Simulation.Person;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>The real program, killed and starved.</summary>
public sealed class PowerCutTests : IDisposable
{
    private const string Wrist = """{ "Site": "wrist-right", "Replay": "wrist.csv.gz" }""";
    private const int RecordsPerSecond = 40;

    private readonly TempDirectory _folder = new();

    public PowerCutTests() => RecordingWriter.WriteAll(
        _folder.PathOf("wrist.csv.gz"), new SimulatedPerson(new PersonSettings(), Activity.Chores(240)).Samples(Site.WristRight));

    private DataDirectory Data => new(_folder.PathOf("data"));

    public void Dispose() => _folder.Dispose();

    /// <summary>
    /// KILLS and SEED in the environment make this the long run. Nothing is resent, so no hole can be papered over.
    /// </summary>
    [Fact]
    public async Task Kills_broker_restarts_cuts_and_withheld_acknowledgements_lose_no_record_and_reuse_no_number()
    {
        static int Setting(string name, int usual) =>
            Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
        var (kills, random) = (Setting("KILLS", 5), new Random(Setting("SEED", 1)));
        using var broker = await Mosquitto.StartAsync("max_queued_messages 0", persistent: true);
        using var link = new FaultyLink(broker.Port);
        using var subscriber = await Subscriber.StartAsync(broker.Port, "rehab/v1/+/record/+", "-c", "-i", "clinic");

        // A backlog at a slow pace keeps records in flight at every kill, and assessments keep new ones being written.
        var backlog = kills * RecordsPerSecond * 3 / 4;
        Journals.Fill(
            Data.Root, "p-0042", Enumerable.Range(0, backlog).Select(n => Journals.Record("alert", $$"""{"n":{{n}}}""")));
        var config = Configure($$""" "Url": "mqtt://127.0.0.1:{{link.Port}}", "RecordsPerSecond": {{RecordsPerSecond}} """);
        for (var life = 0; life < kills; life++) await LiveAndDieAsync(config, broker, link, life, random);

        using var gateway = await GatewayProcess.StartAsync(config);
        var journalled = (await Cli.SucceedsAsync("export", "--config", config)).Trim().Split('\n');
        await Eventually.True(() => subscriber.Messages.Any(message => message.Payload == journalled[^1]), "the last record");

        // The gateway runs on, so newer records may follow.
        var received = subscriber.Messages.Select(message => message.Payload).TakeWhile(one => one != journalled[^1]).ToList();
        received.Add(journalled[^1]);
        Assert.Equal(journalled, received.Distinct());
        Assert.Equal(Enumerable.Range(1, journalled.Length).Select(seq => $"{seq}"),
            journalled.Select(line => JsonElement.Parse(line).At("seq")));
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{kills} kills: {journalled.Length} records ({journalled.Length - backlog} made "
            + $"between kills), all received in order; {received.Count - journalled.Length} identical duplicates.");
    }

    [Fact]
    public async Task The_open_minute_is_on_the_disk_within_ten_seconds_and_is_a_record_after_a_kill()
    {
        var config = Configure(""" "Listen": "127.0.0.1:0" """);
        const string Drafted = "SELECT max(json_extract(data, '$.durationS')) FROM drafts WHERE kind = 'use-minute'";
        long draftedS = 0;
        using (var gateway = await GatewayProcess.StartAsync(config))
        {
            await Eventually.True(() => (draftedS = Stored(Drafted)) > 0, "a draft", () => gateway.Output);
            Assert.InRange(draftedS, 1, 10);
            Assert.Contains(
                "running gateway", await Cli.RefusesAsync("erase", "--config", config, "--patient", "p-0042", "--yes"));
        }

        using var restarted = await GatewayProcess.StartAsync(config);
        var minutes = (await Cli.SucceedsAsync("export", "--config", config, "--kind", "use-minute")).Trim().Split('\n');

        Assert.Contains(
            minutes, line => JsonElement.Parse(line).GetProperty("data").GetProperty("durationS").GetInt32() >= draftedS);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_full_disk_stops_no_live_output_and_is_reported_without_a_hole(bool fromTheStart)
    {
        await NeedsSmallDiskAsync();
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        using var gateway = await OnSmallDiskAsync(megabytes: 16, $""" "Url": "{broker.Url}" """);
        var disk = new DataDirectory($"/proc/{gateway.Id}/root{Data.Root}");
        var filler = Path.Combine(disk.Root, "filler");
        if (fromTheStart) Fill(filler);
        await gateway.Input.WriteLineAsync();
        await Eventually.True(
            () => fromTheStart || new FileInfo(disk.Reserve) is { Exists: true, Length: > 0 },
            "the reserve", () => gateway.Output);
        if (!fromTheStart) Fill(filler);

        await gateway.WaitForOutputAsync("is full");
        var liveBefore = subscriber.On("live/use").Count;
        await Eventually.True(() => subscriber.On("live/use").Count > liveBefore + 1, "live output", () => gateway.Output);
        if (fromTheStart)
        {
            await subscriber.WaitForAsync("health", health => health.At("journal") == JournalStates.Full);
            Assert.DoesNotContain(subscriber.Messages, message => message.Topic.Contains("/record/"));
            File.Delete(filler);
        }

        await subscriber.WaitForAsync("record/alert", alert => alert.At("data.code") == "disk-full");
        Assert.Equal(0, await gateway.StopAsync());
        await subscriber.WaitForAsync("status", status => status.At("state") == GatewayStates.Offline);
        var numbers = subscriber.Messages.Where(message => message.Topic.Contains("/record/"))
            .Select(message => message.Json.At("seq")).Distinct();
        var health = subscriber.On("health")[^1];
        Assert.Equal(JournalStates.Ok, health.At("journal"));
        Assert.Equal(Enumerable.Range(1, health.GetProperty("lastSeq").GetInt32()).Select(seq => $"{seq}"), numbers);
    }

    [Fact]
    public async Task A_salvage_that_runs_out_of_room_goes_on_when_there_is_some()
    {
        await NeedsSmallDiskAsync();
        var random = new Random(1);
        Journals.Fill(_folder.PathOf("old"), "p-0042",
            Enumerable.Range(0, 3000).Select(n => Journals.Record("alert", $$"""{"n":"{{random.GetHexString(700)}}"}""", n)));
        using var machine = await FaultyMachine.BuildAsync(Data.Root);
        using var gateway = await OnSmallDiskAsync(megabytes: 40, """ "Listen": "127.0.0.1:0" """, machine.Environment);
        var disk = new DataDirectory($"/proc/{gateway.Id}/root{Data.Root}");
        Directory.CreateDirectory(disk.Salvaging);
        File.Copy(_folder.PathOf("old/journal.db"), Path.Combine(disk.Salvaging, "journal.db"));
        File.WriteAllBytes(Path.Combine(disk.Root, "filler"), new byte[30_000_000]);

        await gateway.Input.WriteLineAsync();
        await gateway.WaitForOutputAsync("[3006]");
        await gateway.WaitForOutputAsync("[1001]");
        Assert.DoesNotContain("Salvaged 3000", gateway.Output);
        File.Delete(Path.Combine(disk.Root, "filler"));
        machine.Skip(601);

        await gateway.WaitForOutputAsync("Salvaged 3000");
    }

    private async Task NeedsSmallDiskAsync()
    {
        using var probe = new ChildProcess(Needs.Program("unshare"), ["-rm", "mount", "-t", "tmpfs", "tmpfs", _folder.Path]);
        Needs.That(await probe.ExitAsync() == 0, "a system that lets a user mount a small disk of their own");
    }

    /// <summary>A real file system of the gateway's own, which a test reaches through /proc. Input starts the gateway.</summary>
    private async Task<ChildProcess> OnSmallDiskAsync(
        int megabytes, string mqtt, IReadOnlyDictionary<string, string>? environment = null)
    {
        Directory.CreateDirectory(Data.Root);
        var gateway = new ChildProcess("unshare",
        [
            "-rm", "sh", "-c", $"mount -t tmpfs -o size={megabytes}m tmpfs \"$0\" && echo mounted && read go && exec \"$@\"",
            Data.Root, "dotnet", Path.Combine(AppContext.BaseDirectory, "rehab-gateway.dll"), "run", "--config", Configure(mqtt),
        ], environment);
        await gateway.WaitForOutputAsync("mounted");
        return gateway;
    }

    private static void Fill(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Create, FileAccess.Write);
        Assert.Throws<IOException>(() => RandomAccess.Write(file, new byte[17 << 20], fileOffset: 0));
    }

    private static async Task LiveAndDieAsync(string config, Mosquitto broker, FaultyLink link, int life, Random random)
    {
        // One life in five ends during start-up, and one in twenty is long enough to leave an open minute.
        var (firstPartMs, secondPartMs) = (random.Next(life % 20 == 10 ? 12_000 : 1200), random.Next(1200));
        if (life % 5 == 4)
        {
            using var starting = ChildProcess.Gateway(["run", "--config", config]);
            await Task.Delay(firstPartMs);
            return;
        }

        using var gateway = await GatewayProcess.StartAsync(config);
        var asking = AssessUntilDeadAsync(gateway, broker);
        await Task.Delay(firstPartMs);

        var fault = life % 4;
        (link.LosesAnswers, link.LosesMessages) = (fault == 0, fault == 1);
        if (fault == 2) link.CutAndRestore();
        if (fault == 3)
        {
            await broker.StopAsync();
            await broker.StartAgainAsync();
        }

        await Task.Delay(secondPartMs);
        Assert.False(gateway.HasExited, gateway.Output);
        gateway.Kill();
        await asking;
        link.CutAndRestore();
    }

    private static async Task AssessUntilDeadAsync(ChildProcess gateway, Mosquitto broker)
    {
        for (; !gateway.HasExited; await Task.Delay(100))
        {
            foreach (var command in new[] { StartAssessment.Command, CancelAssessment.Command })
            {
                await broker.PublishAsync(
                    Topics.For(GatewayProcess.Id, Topics.Command(command)),
                    $$"""{"transaction":"{{Guid.NewGuid()}}","task":"reach","side":"right"}""");
            }
        }
    }

    private string Configure(string mqtt) => GatewayProcess.Configure(_folder, Wrist, $$"""{ "Mqtt": { {{mqtt}} } }""");

    private long Stored(string sql)
    {
        using var file = JournalFile.OpenToRead(Data.Journal);
        return file.Number(sql);
    }
}
