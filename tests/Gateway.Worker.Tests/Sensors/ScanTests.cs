using System.Text.Json;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Worker.Tests.Sensors;

public sealed class ScanTests
{
    [Fact]
    public async Task Sensors_are_listed_told_apart_by_shaking_and_printed_as_configuration()
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        SimulatedDevice[] devices = [new SimulatedWitMotion(), new SimulatedDot(), new SimulatedMetaMotion()];
        using var pty = new Pty(folder.PathOf("ttyUSB0")).Attach(devices[0]);
        var (dot, metaMotion) = (bluez.Add(devices[1]), bluez.Add(devices[2]));
        bluez.Add(new SimulatedMti(), "Kitchen scales");
        bluez.Add(new SimulatedWitMotion(), "WTVB01-BT50");
        var shaken = -1;
        var playing =
            devices.Select((device, index) => new Playing(device, Playing.Held(() => shaken == index ? 15 : 0))).ToList();

        using var scan = ChildProcess.Gateway(
            ["scan", "--port", pty.Path, "--seconds", "1", "--wait-s", "100", "--sites", "wrist-right,sternum,wrist-left"],
            bluez.Environment);
        await scan.WaitForOutputAsync("Shake the sensor for wrist-right");
        shaken = 2;
        await scan.WaitForOutputAsync("Shake the sensor for sternum");
        shaken = 0;
        Assert.Equal(0, await scan.ExitAsync());
        playing.ForEach(one => one.Dispose());

        Assert.Equal(
            [
                $"wrist-right metamotion {metaMotion.Address}",
                $"sternum witmotion {pty.Path}",
                $"wrist-left movella-dot {dot.Address}",
            ],
            Entries(scan.Output));
        Assert.Contains("vibration sensor, another product", scan.Output);
        Assert.DoesNotContain("Kitchen", scan.Output);
        Assert.DoesNotContain("guess", scan.Output);
        await Eventually.True(() => (dot.ConnectedPath ?? metaMotion.ConnectedPath) is null, "both to be disconnected");
    }

    [Fact]
    public async Task A_sensor_that_is_connected_already_is_listed_and_left_alone_and_the_sites_are_called_guesses()
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        var (inUse, free) = (bluez.Add(new SimulatedDot()), bluez.Add(new SimulatedWitMotion()));
        bluez.LeaveConnected(inUse);

        using var scan = ChildProcess.Gateway(["scan", "--port", folder.PathOf("absent"), "--seconds", "1"], bluez.Environment);
        Assert.Equal(0, await scan.ExitAsync());

        Assert.Equal([$"wrist-left movella-dot {inUse.Address}", $"wrist-right witmotion {free.Address}"], Entries(scan.Output));
        Assert.Contains("wrist-left, wrist-right are guesses", scan.Output);
        Assert.Equal(0, bluez.Count("Connect") + bluez.Count("Disconnect"));
    }

    [Fact]
    public async Task A_classic_sensor_is_listed_by_its_address_and_not_paired_unasked()
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        var shimmer = bluez.Add(new SimulatedShimmer(), pin: "1234");
        bluez.Add(new SimulatedDot());
        bluez.Add(new SimulatedMti(), "Car radio", "0000");

        using var scan = ChildProcess.Gateway(["scan", "--port", folder.PathOf("absent"), "--seconds", "1"], bluez.Environment);
        Assert.Equal(0, await scan.ExitAsync());

        Assert.Contains($"wrist-left shimmer3 {shimmer.Address}", Entries(scan.Output));
        Assert.Contains("add --pair", scan.Output);
        Assert.DoesNotContain("Car radio", scan.Output);
        Assert.Equal(0, bluez.Count("Pair"));
    }

    [Fact]
    public async Task With_pair_a_classic_sensor_is_paired_and_shaken_like_any_other()
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        var (shimmer, dot) = (bluez.Add(new SimulatedShimmer(), pin: "1234"), bluez.Add(new SimulatedDot()));
        var isShaken = false;
        using var shaken = new Playing(shimmer.Device, Playing.Held(() => isShaken ? 15 : 0));
        using var still = new Playing(dot.Device);
        string[] options = ["--pair", "--seconds", "1", "--wait-s", "100", "--sites", "sternum,wrist-left"];

        using var scan = ChildProcess.Gateway(["scan", "--port", folder.PathOf("absent"), .. options], bluez.Environment);
        await scan.WaitForOutputAsync("Shake the sensor for sternum");
        isShaken = true;
        Assert.Equal(0, await scan.ExitAsync());

        Assert.Equal([$"sternum shimmer3 {shimmer.Address}", $"wrist-left movella-dot {dot.Address}"], Entries(scan.Output));
        Assert.Equal((true, false), (shimmer.IsBonded, dot.IsBonded));
    }

    [Fact]
    public async Task With_nothing_found_it_says_what_to_do_and_bad_options_are_refused()
    {
        using var folder = new TempDirectory();
        string[] scan = ["scan", "--no-bluetooth", "--port", folder.PathOf("absent")];

        Assert.Contains("No sensor was found. Switch them on", await Cli.SucceedsAsync(scan));
        Assert.Contains("'ankle' is not a site", await Cli.RefusesAsync([.. scan, "--sites", "sternum,ankle"]));
        Assert.Contains("--wait-s", await Cli.RefusesAsync([.. scan, "--wait-s", "0"]));
    }

    private static IEnumerable<string> Entries(string output) =>
        JsonElement.Parse($"{{{output[output.IndexOf("\"Sensors\"", StringComparison.Ordinal)..]}}}").GetProperty("Sensors")
            .EnumerateArray().Select(entry => string.Join(' ', entry.EnumerateObject().Select(key => key.Value.GetString())));
}
