using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Scanning;
using Gateway.Testing.Sensors;
using Gateway.Worker.Checks;

namespace Gateway.Worker.Tests.Checks;

public sealed class LogStatusTests : IDisposable
{
    private static readonly SensorSetup Setup = new(Site.WristLeft, "open") { Bluetooth = "D4:22:CD:00:00:01", Log = true };

    private static readonly LogCondition Log = new()
    {
        IsRecording = true,
        MemoryUsedFraction = 0.123,
        FetchedUntil = new DateTimeOffset(2026, 3, 4, 10, 30, 0, TimeSpan.FromHours(1)),
    };

    private readonly TempDirectory _folder = new();

    [Fact]
    public async Task A_download_is_shown_with_its_progress_and_only_for_the_sensor_that_made_it()
    {
        var status = await SaveAsync(new(LinkState.Recording) { Log = Log with { DownloadedFraction = 0.42 } });

        Assert.Equal(
            "in reach, and recording, 40 % downloaded, memory 12 % full, fetched up to 2026-03-04 09:30 UTC", status!.Summary);
        Assert.Null(LogStatus.Load(_folder.PathOf(""), Setup with { Bluetooth = "D4:22:CD:00:00:02" }));
        _folder.Write("sensor-wrist-left.json", "{\"vers");
        Assert.Null(LogStatus.Load(_folder.PathOf(""), Setup));
    }

    [Theory]
    [InlineData(true, 0.5, "away, and recording, memory 50 % full", true)]
    [InlineData(true, 0.95, "away, and recording, memory 95 % full", false)]
    [InlineData(false, 0.5, "no signal", false)]
    public async Task A_sensor_that_is_not_heard_is_away_only_if_it_was_recording(
        bool isRecording, double memory, string text, bool isOk)
    {
        var log = new LogCondition { IsRecording = isRecording, MemoryUsedFraction = memory, DownloadedFraction = 0.3 };
        var finding = new SensorCheck(Setup, null).Judge(await SaveAsync(new(LinkState.Recording) { Log = log }));

        Assert.Equal((text, isOk), (finding.Text, finding.Ok));
    }

    [Fact]
    public void A_sensor_that_cannot_stream_because_it_is_recording_passes()
    {
        var check = new SensorCheck(Setup, null);
        check.OnCondition(new(LinkState.Recording) { Log = Log, BatteryPercent = 80 });

        Assert.True(check.HasHeardEnough && check.Judge(null).Ok);
        Assert.Contains("recording on board, so it does not stream, battery 80 %, memory 12 % full", check.Judge(null).Text);
    }

    [Fact]
    public async Task Scan_lists_the_logging_sensors_that_it_does_not_hear()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await SaveAsync(new(LinkState.Recording) { Log = Log });
        var config = GatewayProcess.Configure(_folder, """
            { "Site": "wrist-left", "Protocol": "open", "Bluetooth": "D4:22:CD:00:00:01", "Log": true },
            { "Site": "wrist-right", "Protocol": "open", "Bluetooth": "D4:22:CD:00:00:02", "Log": true }
            """);
        Directory.CreateDirectory(_folder.PathOf("data"));
        File.Move(_folder.PathOf("sensor-wrist-left.json"), _folder.PathOf("data/sensor-wrist-left.json"));

        using var scan = ChildProcess.Gateway(
            ["scan", "--config", config, "--port", _folder.PathOf("absent"), "--seconds", "1"], bluez.Environment);
        Assert.Equal(0, await scan.ExitAsync());
        Assert.Contains("wrist-left, D4:22:CD:00:00:01: away, and recording, memory 12 % full", scan.Output);
        Assert.Contains("wrist-right, D4:22:CD:00:00:02: no signal", scan.Output);
    }

    public void Dispose() => _folder.Dispose();

    private async Task<LogStatus?> SaveAsync(SensorCondition condition)
    {
        var listener = new LogStatusListener(new ShakeMeter(), Setup, _folder.PathOf(""));
        listener.OnCondition(condition);
        await listener.Saving;
        return LogStatus.Load(_folder.PathOf(""), Setup);
    }
}
