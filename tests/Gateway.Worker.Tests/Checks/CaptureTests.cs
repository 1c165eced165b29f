using Gateway.Delivery;
using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;
using Gateway.Worker.Checks;

namespace Gateway.Worker.Tests.Checks;

public sealed class CaptureTests
{
    [Fact]
    public async Task What_check_captures_over_each_kind_of_link_replays_to_the_same_readings()
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        SimulatedDevice[] devices = [new SimulatedWitMotion { RateHz = 10 }, new SimulatedDot(), new SimulatedShimmer()];
        var playing = devices.Select(device => new Playing(device)).ToList();
        using var pty = new Pty(folder.PathOf("port")).Attach(devices[0]);
        var config = GatewayProcess.Configure(folder, $$"""
            { "Site": "sternum", "Protocol": "witmotion", "Serial": "port", "RateHz": 20 },
            { "Site": "wrist-left", "Protocol": "movella-dot", "Bluetooth": "{{bluez.Add(devices[1]).Address}}", "RateHz": 20 },
            { "Site": "wrist-right", "Protocol": "shimmer3", "Bluetooth": "{{bluez.Add(devices[2], pin: "1234").Address}}" }
            """);
        string[] command = ["check", "--config", config, "--wait-s", "100", "--capture", folder.PathOf("first.capture")];

        using var check = ChildProcess.Gateway([.. command, "--capture-s", "1"], bluez.Environment);
        await check.ExitAsync();
        playing.ForEach(one => one.Dispose());
        Assert.Matches(@"wrist-left +[\d.]+ Hz over \d+ s, [\d.]+ % lost", check.Output);
        Assert.Matches("ok +capture +written to", check.Output);

        var capture = await File.ReadAllTextAsync(folder.PathOf("first.capture"));
        var replays = await CaptureReplay.RunAsync(capture + "12.5 sternum rece");
        Assert.Equal(["sternum", "wrist-left", "wrist-right"], replays.Select(replay => replay.Site));
        Assert.All(replays, replay =>
        {
            Assert.True(replay.Samples.Count > 10);
            Assert.All(
                replay.Samples,
                sample => Assert.InRange((sample.AccelerationMps2 - Playing.Pose.AccelerationMps2).Length, 0, 0.02));
        });
        Assert.Empty(replays[1].ChangedCommands);

        Assert.Contains("--capture-s must be", await Cli.RefusesAsync([.. command, "--capture-s", "601"]));
    }

    [Fact]
    public async Task A_capture_never_overwrites_a_file()
    {
        using var folder = new TempDirectory();
        using var pty = new Pty(folder.PathOf("port"));
        var config = GatewayProcess.Configure(folder, """{ "Site": "sternum", "Protocol": "witmotion", "Serial": "port" }""");
        var earlier = folder.Write("earlier.capture", "precious");

        Assert.Contains("needs a new file", await Cli.RefusesAsync("check", "--config", config, "--capture", earlier));
        Assert.Equal("precious", await File.ReadAllTextAsync(earlier));
    }

    [Theory]
    [InlineData(10.2, "100 Hz over 10 s, 0.0 % lost, longest gap 0.01 s", true)]
    [InlineData(40, "25 Hz over 40 s, 75.0 % lost, longest gap 30.00 s", false)]
    public void A_sensor_that_falls_silent_before_the_capture_ends_fails(double endS, string text, bool isOk)
    {
        var loss = JudgeTenSeconds(Vec3.Zero, endS)[0];

        Assert.Equal((text, isOk), (loss.Text, loss.Ok));
    }

    [Fact]
    public void A_gyroscope_that_turns_while_its_sensor_lies_still_fails()
    {
        Assert.All(JudgeTenSeconds(new(0.05, 0, 0), 10), finding => Assert.True(finding.Ok));
        Assert.Contains(JudgeTenSeconds(new(0.3, 0, 0), 10), finding => !finding.Ok && finding.Text.Contains("never lay still"));
    }

    [Theory]
    [InlineData("0.1 sternum received - 55", "before any link")]
    [InlineData("0.1 sternum seria - -", "no event 'seria'")]
    [InlineData("0.1 chest serial - -", "names 'chest'")]
    [InlineData("0.1 sternum serial - 5", "hex")]
    [InlineData("0.1 sternum", "five words")]
    [InlineData("sensor hand-left wit 100", "no protocol 'wit'")]
    [InlineData("sensor sternum open 100", "a second time")]
    public async Task A_damaged_capture_is_refused_with_its_line(string line, string cause)
    {
        var error = await Assert.ThrowsAsync<FormatException>(
            () => CaptureReplay.RunAsync($"rehab-gateway capture 1\r\nsensor sternum witmotion 100\r\n\r\n{line}\r\n"));

        Assert.StartsWith("Line 4 ", error.Message);
        Assert.Contains(cause, error.Message);
    }

    /// <summary>For whoever has real hardware: see docs/acceptance.md.</summary>
    [Fact]
    public async Task The_capture_named_by_CAPTURE_replays_with_the_same_commands_and_passes_its_poses()
    {
        var path = Environment.GetEnvironmentVariable("CAPTURE");
        Assert.SkipWhen(path is null, "Set CAPTURE to a file from `check --capture`.");

        var replays = await CaptureReplay.RunAsync(await File.ReadAllTextAsync(path));
        Assert.NotEmpty(replays);
        Assert.All(replays, replay =>
        {
            Assert.Empty(replay.ChangedCommands);
            var findings = PoseCheck.Judge(replay.Samples).ToList();
            Assert.NotEmpty(findings);
            Assert.All(findings, finding => Assert.True(finding.Ok, $"{replay.Site}: {finding.Text}"));
        });
    }

    [Theory]
    [InlineData(1, 1, "+y up, 1.00 g, after a turn of 90° that the gyroscope missed by 0.0°", true)]
    [InlineData(1.1, 1, "+y up, 1.00 g, after a turn of 90° that the gyroscope missed by 9.0°", false)]
    [InlineData(-1, 1, "+y up, 1.00 g, after a turn of 90° that the gyroscope missed by 180.0°", false)]
    [InlineData(1, 2, "+y up, 2.00 g, after a turn of 90° that the gyroscope missed by 0.0°", false)]
    public void A_quarter_turn_shows_a_wrong_scale_or_sign(double gyroscopeGain, double accelerometerGain, string text, bool isOk)
    {
        // Still for 2 s, a quarter turn about +x in 1 s, and still again: by the right-hand rule y then points up.
        var samples = Enumerable.Range(0, 500).Select(index =>
        {
            var phase = Math.PI * Math.Clamp(index / 100.0 - 2, 0, 1);
            var (angle, rate) = (Math.PI / 4 * (1 - Math.Cos(phase)), Math.PI * Math.PI / 4 * Math.Sin(phase));
            var gravity = new Vec3(0, Math.Sin(angle), Math.Cos(angle)) * Units.GravityMps2 * accelerometerGain;
            var biasedRate = new Vec3(rate * gyroscopeGain + 0.02, 0.01, 0);
            return new ImuSample(index / 100.0, gravity, biasedRate, default, SampleMarks.Gyroscope);
        });

        var findings = PoseCheck.Judge([.. samples]).ToList();
        Assert.Equal([$"+z up, {accelerometerGain:0.00} g", text], findings.Select(finding => finding.Text));
        Assert.Equal(isOk, findings[1].Ok);
    }

    private static List<Finding> JudgeTenSeconds(Vec3 rateRadps, double endS)
    {
        var check = new SensorCheck(new(Site.Sternum, "witmotion"), null);
        for (var index = 0; index <= 1000; index++)
        {
            check.OnSamples([new(index / 100.0, Vec3.UnitZ * Units.GravityMps2, rateRadps, default, SampleMarks.Gyroscope)]);
            check.OnCondition(new(LinkState.Streaming) { MeasuredRateHz = 100 });
        }

        return check.JudgeCapture(endS);
    }
}
