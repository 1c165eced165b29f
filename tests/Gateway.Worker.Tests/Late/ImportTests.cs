using System.Text.Json;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Sensors;
using Gateway.Testing.Loggers;
using Gateway.Worker.Hosting.Late;

namespace Gateway.Worker.Tests.Late;

public sealed class ImportTests : IAsyncDisposable
{
    private const string Loggers = """{ "Site": "wrist-left", "Logger": "4711" }, { "Site": "wrist-right", "Logger": "04712" }""";

    /// <summary>An hour later in Stockholm.</summary>
    private static readonly DateTime Noon = new(2026, 3, 2, 12, 0, 0, DateTimeKind.Utc);

    private readonly LateHome _home = new(Noon, Loggers);

    public ValueTask DisposeAsync() => _home.DisposeAsync();

    [Fact]
    public async Task Wrists_imported_apart_and_twice_give_the_day_that_analyze_gives_of_both()
    {
        var (left, right) =
            (Csv("left", Site.WristLeft, Noon.AddDays(-2), 300), Csv("right", Site.WristRight, Noon.AddDays(-2), 300));
        await Cli.SucceedsAsync(
            "analyze", "--config", _home.Config, "--sensor", left, "--sensor", right, "--out", _home.Folder.PathOf("out"));
        var analysed = File.ReadLines(_home.Folder.PathOf("out/records.jsonl"))
            .Select(line => JsonSerializer.Deserialize(line, MessageJson.Default.RecordEnvelope)!)
            .Single(record => record.Kind == RecordKinds.UseDay).Data.Deserialize(UseJson.Default.UseDay)!;

        Assert.Matches("Queued 5 min of wrist-left.* 2026-02-28 13:00 to 2026-02-28 13:04 in Europe", await ImportAsync(left));
        await RunAsync();
        foreach (var files in (string[][])[[right], [left, right]])
        {
            await ImportAsync(files);
            await _home.WorkAsync();
        }

        var records = await _home.RecordsAsync();
        var day = records.Days()[^1];
        Assert.Equal(
            (2, 10, 0), (records.Days().Count, records.Minutes().Count(minute => minute.Late), records.SecondsCountedTwice()));
        Assert.InRange(analysed.UseRatio!.Value, 0.1, 0.99);
        Assert.Equal(
            (analysed.Left!.UseMinutes, analysed.Right!.UseMinutes, analysed.BothArmsMinutes, analysed.UseRatio),
            (day.Left!.UseMinutes, day.Right!.UseMinutes, day.BothArmsMinutes, day.UseRatio));
        Assert.Equal(analysed.Left.Bouts, day.Left.Bouts);
        Assert.Equal(1, day.Left.Counts!.Value / (double)analysed.Left.Counts!.Value, 0.001);
    }

    [Theory]
    [InlineData(UseMeasures.Gmac2024)]
    [InlineData(UseMeasures.Learned)]
    public async Task Each_day_is_filled_by_the_measure_that_it_has_and_stays_valid(string earlier)
    {
        var midnight = Noon.AddHours(-13);
        string[] Both(DateTime startUtc, int durationS) =>
            [Csv("left", Site.WristLeft, startUtc, durationS), Csv("right", Site.WristRight, startUtc, durationS)];
        _home.More = $$"""{ "ArmUse": { "Measure": "{{earlier}}", "ValidDayHours": 0.01 } }""";
        await ImportAsync(Both(midnight.AddDays(-1).AddHours(-1), 60));
        await RunAsync();
        await _home.StopAsync();

        _home.More = """{ "ArmUse": { "ValidDayHours": 0.01 } }""";
        await ImportAsync(Both(midnight.AddDays(-1).AddMinutes(-1), 120));
        await RunAsync();

        Assert.Equal(
            [(28, earlier, true, 1), (28, earlier, true, 2), (1, UseMeasures.Gmac, true, 1)],
            (await _home.RecordsAsync()).Days()
                .Select(day => (day.Date.Day, day.Measure, day.Valid, Math.Round(day.Left!.WornMinutes))));
    }

    [Fact]
    public async Task A_removal_is_found_although_its_second_half_was_imported_first()
    {
        var start = Noon.AddDays(-2);
        var samples = DailyRound.Samples(Site.WristLeft, 13 * 60, isWorn: timeS => timeS < 60).Where((_, tick) => tick % 5 == 0)
            .Select(sample => sample with { TimeS = (start - DateTime.UnixEpoch).TotalSeconds + sample.TimeS }).ToArray();
        _home.More = """{ "ArmUse": { "NotWornAfterMinutes": 10 } }""";
        await RunAsync();

        foreach (var part in new[] { samples[(20 * 120)..], samples[..(20 * 120)] })
        {
            RecordingWriter.WriteAll(_home.Folder.PathOf("part.csv"), part);
            ImportAtHomeTime().ImportFiles([(Site.WristLeft, _home.Folder.PathOf("part.csv"))]);
            await _home.WorkAsync();
        }

        var arm = (await _home.RecordsAsync()).Days()[^1].Left!;
        Assert.Equal((1, 12), (Math.Round(arm.WornMinutes), Math.Round(arm.NotWornMinutes)));
    }

    [Fact]
    public async Task A_start_records_no_day_before_the_inbox_has_given_what_it_holds_of_it()
    {
        await RunAsync(minutes: 2);
        await _home.KillAsync();
        await ImportAsync(Csv("left", Site.WristLeft, Noon, 60));
        _home.Time.Advance(TimeSpan.FromDays(1));

        await _home.StartAsync();
        await _home.WorkAsync();
        await _home.PassAsync(TimeSpan.FromSeconds(2));
        await _home.WorkAsync();

        Assert.Equal(1, Assert.Single((await _home.RecordsAsync()).Days()).Left!.WornMinutes);
    }

    [Fact]
    public async Task A_loggers_file_that_is_imported_by_hand_ends_the_wait_for_it_and_another_loggers_does_not()
    {
        await RunAsync();
        await _home.StopAsync();
        _home.Time.Advance(TimeSpan.FromDays(1));
        await RunAsync();
        var other = _home.Folder.PathOf("other.cwa");
        File.WriteAllBytes(other, new CwaFile(Noon.AddHours(12).AddSeconds(-30)) { Serial = 9999 }.Bytes(60, Waving));

        await ImportAsync(Csv("left", Site.WristLeft, Noon.AddHours(11).AddSeconds(-30), 60), "wrist-right=" + other);
        await _home.WorkAsync();

        Assert.Equal(
            [("wrist-left wrist-right", 0), ("wrist-right", 0.5)],
            (await _home.RecordsAsync()).Days().Select(day => (string.Join(' ', day.AwaitedSites ?? []), day.Left!.WornMinutes)));
    }

    [Theory]
    [InlineData(false, typeof(BadInputException))]
    [InlineData(true, typeof(IOException))]
    public async Task A_drive_from_the_future_is_refused_for_good_unless_this_machines_clock_may_be_behind(
        bool isClockUnsure, Type fault)
    {
        await RunAsync();
        File.WriteAllBytes(_home.Folder.PathOf("CWA-DATA.CWA"), new CwaFile(Noon.AddHours(2)) { Serial = 4711 }.Bytes(5, Waving));
        var run = ImportAtHomeTime(isClockUnsure);

        Assert.Contains("past the present", Assert.Throws(fault, () => run.ImportDrive(_home.Folder.Path)).Message);
    }

    [Fact]
    public async Task What_cannot_be_placed_or_is_not_this_gateways_is_refused_and_none_of_the_files_is_queued()
    {
        var good = Csv("good", Site.WristRight, Noon, 5);
        RecordingWriter.WriteAll(_home.Folder.PathOf("undated.csv"), DailyRound.Samples(Site.WristLeft, 5));
        RecordingWriter.WriteAll(_home.Folder.PathOf("simulated.csv"), DailyRound.Samples(Site.WristLeft, 5), simulated: true);
        (string File, string Cause)[] cases =
        [
            (Csv("future", Site.WristLeft, DateTime.UtcNow.AddHours(1), 5), "past the present"),
            (Csv("reset", Site.WristLeft, new(2003, 1, 1, 0, 0, 9, DateTimeKind.Utc), 5), "dated before 2005"),
            ("wrist-left=" + _home.Folder.PathOf("undated.csv"), "has no date"),
            ("wrist-left=" + _home.Folder.PathOf("simulated.csv"), "simulated person"),
            ("sternum=" + _home.Folder.PathOf("good.csv"), "the configuration has no sternum"),
        ];

        foreach (var (file, cause) in cases) Assert.Contains(cause, await Cli.RefusesAsync(Import(good, file)));

        Assert.Contains("either --sensor", await Cli.RefusesAsync(Import()));
        Assert.Empty(DataDirectory.FilesUnder(_home.Data));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_time_when_the_gateway_was_another_patients_is_left_out_also_once_they_are_erased(bool isErased)
    {
        await RunAsync(minutes: 3);
        await _home.StopAsync();
        if (isErased) await Cli.SucceedsAsync("erase", "--data", _home.Data, "--patient", "p-0042", "--yes");
        _home.Patient = "p-0043";

        Assert.Contains(
            "another patient's", await Cli.RefusesAsync(Import(Csv("theirs", Site.WristLeft, Noon.AddMinutes(1), 60))));
        Assert.Contains("is left out", await ImportAsync(Csv("across", Site.WristLeft, Noon.AddMinutes(-1), 300)));
        _home.Time.Advance(TimeSpan.FromHours(1));
        await RunAsync();

        var late = (await _home.RecordsAsync()).Minutes("p-0043").Where(minute => minute.Late);
        Assert.Equal([-1, 3], late.Select(minute => (DateTime.UnixEpoch.AddSeconds(minute.StartS) - Noon).TotalMinutes));
        Assert.Equal(
            !isErased, File.ReadAllText(new DataDirectory(_home.Data).Custody).Contains("p-0042", StringComparison.Ordinal));
    }

    [Fact]
    public async Task One_patients_file_is_not_taken_for_the_next_but_a_file_of_their_own_from_the_same_time_is()
    {
        var file = Csv("first", Site.WristLeft, Noon, 5);
        await ImportAsync(file);
        _home.Patient = "p-0043";

        Assert.Contains("for another patient", await Cli.RefusesAsync(Import(file)));
        Assert.False(Gateway.Delivery.Late.Inbox.HasWaiting(new(_home.Data), "p-0043"));
        await ImportAsync(Csv("second", Site.WristRight, Noon, 5));
    }

    [Fact]
    public async Task What_a_patient_left_in_the_inbox_is_measured_as_theirs_and_erased_with_them()
    {
        await RunAsync(minutes: 2);
        await _home.StopAsync();
        await ImportAsync(Csv("left", Site.WristLeft, Noon, 120));
        Assert.Contains("not yet measured", await Cli.RefusesAsync("erase", "--data", _home.Data, "--patient", "p-0042"));

        _home.Patient = "p-0043";
        await RunAsync();
        await _home.StopAsync();

        var records = await _home.RecordsAsync();
        var day = records.Days()[^1];
        Assert.Equal((2, "left", null), (day.Left!.LateMinutes, day.AffectedSide, day.AwaitedSites));
        Assert.DoesNotContain(records.Minutes("p-0043"), minute => minute.Late);
        Assert.Empty(DataDirectory.FilesUnder(_home.Data, "*.piece"));
    }

    [Fact]
    public async Task An_import_into_a_gateway_that_has_never_run_can_be_erased()
    {
        await ImportAsync(Csv("left", Site.WristLeft, Noon, 5));

        await Cli.SucceedsAsync("erase", "--data", _home.Data, "--patient", "p-0042", "--yes");

        Assert.Empty(DataDirectory.FilesUnder(_home.Data, "*.piece"));
    }

    [Fact]
    public async Task What_root_imports_belongs_to_the_gateways_user()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "It needs root.");
        var (file, config) = (Csv("left", Site.WristLeft, Noon, 5), _home.Config);
        async Task<string> ShellAsync(string script)
        {
            using var shell = new ChildProcess("sh", ["-ec", "cd $0; " + script, _home.Folder.Path]);
            Assert.Equal(0, await shell.ExitAsync());
            return shell.Output.Trim();
        }

        await ShellAsync("chmod 755 .; chmod 600 left.csv; install -d -m 700 -o 65534 -g 65534 data");

        await Cli.SucceedsAsync("import", "--config", config, "--sensor", file);

        Assert.True(IsWaiting());
        Assert.Equal("65534:65534", await ShellAsync("find data -printf '%U:%G\\n' | sort -u"));
    }

    [Fact]
    public async Task A_drive_gives_what_its_configured_logger_has_logged_for_this_patient_and_only_once()
    {
        var drive = Directory.CreateDirectory(_home.Folder.PathOf("drive")).FullName;
        string[] import = ["import", "--config", _home.Config, "--drive", drive];
        void Plug(uint serial, int minutes) => File.WriteAllBytes(
            Path.Combine(drive, "CWA-DATA.CWA"),
            new CwaFile(Noon.AddMinutes(59)) { Serial = serial }.Bytes(60 * minutes, Waving));

        Plug(4711, minutes: 3);
        Assert.Contains("has not yet run", await Cli.RefusesAsync(import));
        await RunAsync(minutes: 10);
        Assert.Contains("Queued 2 min of wrist-left", await Cli.SucceedsAsync(import));
        Plug(4711, minutes: 4);
        Assert.Contains("Queued 1 min of wrist-left", await Cli.SucceedsAsync(import));
        Plug(9999, minutes: 4);
        Assert.Contains("9999 is not imported", await Cli.SucceedsAsync(import));

        Plug(4712, minutes: 4);
        await Cli.SucceedsAsync(import);
        await _home.WorkAsync();

        var late = (await _home.RecordsAsync()).Minutes().FindAll(minute => minute.Late);
        Assert.Equal([(60, 60), (60, 60), (60, 60)], late.Select(minute => (minute.Left!.WornS, minute.Right!.WornS)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_wrists_log_waits_for_the_other_wrists_but_not_for_ever(bool otherComes)
    {
        await using var home = new LateHome(Noon, """
            { "Site": "wrist-left", "Protocol": "open", "Bluetooth": "D4:22:CD:00:00:01", "Log": true },
            { "Site": "wrist-right", "Protocol": "open", "Bluetooth": "D4:22:CD:00:00:02", "Log": true }
            """);
        async Task<int> LateMinutesAsync()
        {
            await home.WorkAsync();
            return (await home.RecordsAsync()).Minutes().Count(minute => minute.Late);
        }

        await home.StartAsync();
        await home.PassAsync(TimeSpan.FromMinutes(10));
        await FetchAsync(home, Site.WristLeft, Noon.AddMinutes(5), isTimeSure: true);
        Assert.Equal(0, await LateMinutesAsync());

        if (otherComes) await FetchAsync(home, Site.WristRight, Noon.AddMinutes(5), isTimeSure: true);
        else home.Time.Advance(TimeSpan.FromHours(3));

        Assert.Equal(2, await LateMinutesAsync());
    }

    [Fact]
    public async Task A_log_without_a_sure_time_is_recorded_as_unsure_and_counts_in_no_day()
    {
        await using var home = new LateHome(
            Noon, """{ "Site": "wrist-left", "Protocol": "open", "Bluetooth": "D4:22:CD:00:00:01", "Log": true }""");
        await home.StartAsync();
        await home.PassAsync(TimeSpan.FromMinutes(5));

        await FetchAsync(home, Site.WristLeft, Noon.AddMinutes(1), isTimeSure: false);
        await home.WorkAsync();
        await home.StopAsync();
        home.Time.Advance(TimeSpan.FromDays(1));
        await home.StartAsync();
        await home.PassAsync(TimeSpan.FromSeconds(2));

        var records = await home.RecordsAsync();
        Assert.Equal(2, records.Count(record => record.Kind == RecordKinds.UseMinute && record.Envelope().TimeUnsure));
        Assert.Equal([UseAlerts.LogUndated], records.Alerts());
        Assert.Equal(0, Assert.Single(records.Days()).Left!.WornMinutes);
    }

    [Fact]
    public async Task The_program_killed_while_it_works_off_an_import_ends_with_each_second_once()
    {
        var config = GatewayProcess.Configure(_home.Folder, Loggers, """{ "Storage": { "TrustClock": true } }""");
        var starts = Enumerable.Range(0, 4).Select(day => Noon.AddDays(day)).ToList();
        await Cli.SucceedsAsync([
            "import", "--config", config, "--sensor",
            .. starts.SelectMany(start => (string[])
                [Csv($"l{start.Day}", Site.WristLeft, start, 120), Csv($"r{start.Day}", Site.WristRight, start, 120)]),
        ]);

        using (var killed = await GatewayProcess.StartAsync(config))
        {
            await killed.WaitForOutputAsync("[3401]");
            killed.Kill();
        }

        using var gateway = await GatewayProcess.StartAsync(config);
        using var clinic = await Subscriber.StartAsync(gateway.BrokerPort());
        var sensor = await clinic.WaitForAsync("sensor/wrist-left", status => status.At("state") == SensorStates.Away);
        await Eventually.True(
            () => !IsWaiting() && LateHome.RecordsIn(_home.Data).Days().Count >= 4, "the days", () => gateway.Output);
        Assert.Equal(0, await gateway.StopAsync());

        var records = LateHome.RecordsIn(_home.Data);
        Assert.True(sensor.GetProperty("log").GetProperty("recording").GetBoolean());
        Assert.Equal([2, 2, 2, 2], records.Days().Take(4).Select(day => Math.Round(day.Left!.WornMinutes, 1)));
        Assert.Equal(0, records.SecondsCountedTwice());
    }

    private static Vec3 Waving(double timeS) => new(0.5, 0.3 * Math.Sin(9 * timeS), 0.85);

    /// <summary>Does what a driver does with two minutes of log.</summary>
    private static Task FetchAsync(LateHome home, Site site, DateTime fromUtc, bool isTimeSure)
    {
        var startS = (fromUtc - DateTime.UnixEpoch).TotalSeconds;
        var samples = DailyRound.Samples(site, 120).Select(sample => sample with { TimeS = startS + sample.TimeS });
        home.ListenerOf(site).OnCondition(new(LinkState.Recording) { Log = new() { FetchedUntil = home.NowUtc } });
        return home.Late.StoreOf(site)!.StoreAsync(new("", 100, samples.ToArray(), isTimeSure), CancellationToken.None);
    }

    /// <summary>The command goes by the real clock, by which the home's worked pieces are too old to keep.</summary>
    private ImportRun ImportAtHomeTime(bool isClockUnsure = false) => new(
        _home.Settings, new(_home.NowUtc, isClockUnsure), new() { Output = TextWriter.Null, Error = TextWriter.Null },
        CancellationToken.None);

    private bool IsWaiting() => Gateway.Delivery.Late.Inbox.HasWaiting(new(_home.Data), "p-0042");

    private string[] Import(params string[] files) =>
        ["import", "--config", _home.Config, .. files.SelectMany(file => (string[])["--sensor", file])];

    private Task<string> ImportAsync(params string[] files) => Cli.SucceedsAsync(Import(files));

    private async Task RunAsync(int minutes = 1)
    {
        await _home.StartAsync();
        await _home.PassAsync(TimeSpan.FromMinutes(minutes));
        await _home.WorkAsync();
    }

    /// <summary>Writes a recording that is dated in UTC, and returns it as <c>SITE=FILE</c>.</summary>
    private string Csv(string name, Site site, DateTime startUtc, int durationS)
    {
        var startS = (startUtc - DateTime.UnixEpoch).TotalSeconds;
        var samples = DailyRound.Samples(site, durationS).Select(sample => sample with { TimeS = startS + sample.TimeS });
        RecordingWriter.WriteAll(_home.Folder.PathOf(name + ".csv"), samples);
        return $"{site.Name()}={_home.Folder.PathOf(name + ".csv")}";
    }
}
