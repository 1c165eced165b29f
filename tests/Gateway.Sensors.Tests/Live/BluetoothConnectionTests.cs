using Gateway.Motion;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>What goes wrong before a sensor streams.</summary>
public sealed class BluetoothConnectionTests
{
    private const string Dot = "movella-dot";

    [Fact]
    public async Task A_connection_that_takes_40_tries_is_made_with_one_warning()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { Silence = TimeSpan.FromDays(1) });
        var (sensor, tries) = (bluez.Add(rig.Move(new SimulatedDot())), 0);
        sensor.ConnectError = () => ++tries < 40 ? ("Failed", "le-connection-abort-by-local") : null;

        await rig.Read(Dot, sensor).StreamsAsync(10);
        Assert.True(tries >= 40);
        Assert.Single(rig.Log, entry => entry.Id == 2101);
    }

    [Fact]
    public async Task Four_sensors_started_at_once_take_turns_and_never_meet_InProgress()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { Reply = TimeSpan.FromSeconds(30) });
        var heard =
            Enumerable.Range(0, 4).Select(_ => rig.Read(Dot, bluez.Add(rig.Move(new SimulatedDot())), rateHz: 10)).ToList();

        await Task.WhenAll(heard.Select(one => one.StreamsAsync(5)));
        Assert.Equal(0, bluez.Count("InProgress"));
    }

    [Theory]
    [InlineData("Disconnect")]
    [InlineData("RemoveDevice")]
    public async Task InProgress_left_by_a_killed_process_is_cleared(string cure)
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        sensor.ConnectError = () => bluez.Count(cure) == 0 ? ("InProgress", "Operation already in progress") : null;

        await rig.Read(Dot, sensor).StreamsAsync(10);
        Assert.Equal(cure == "RemoveDevice" ? 1 : 0, bluez.Count("RemoveDevice"));
    }

    [Fact]
    public async Task A_link_left_by_a_killed_process_is_taken_over()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        bluez.LeaveConnected(sensor);

        await rig.Read(Dot, sensor).StreamsAsync(10);
        Assert.Equal(1, bluez.Count("AlreadyConnected"));
    }

    [Fact]
    public async Task A_full_controller_is_reported_and_a_second_adapter_used_once_it_is_plugged_in()
    {
        using var bluez = await MockBlueZ.StartAsync(room: 1);
        await using var rig = new Rig(bluez);
        await rig.Read(Dot, bluez.Add(rig.Move(new SimulatedDot()))).StreamsAsync(10);
        var second = bluez.Add(rig.Move(new SimulatedDot()));
        var heard = rig.Read(Dot, second);
        await heard.ProblemAsync("Plug in a second");

        bluez.AddAdapter("hci1");
        await heard.StreamsAsync(10);
        Assert.Contains("hci1", second.ConnectedPath);
    }

    [Fact]
    public async Task The_configured_adapter_is_the_one_used_and_is_switched_on()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        var setup = new SensorSetup(Site.Sternum, Dot) { Bluetooth = sensor.Address.ToLowerInvariant(), Adapter = "hci1" };
        Assert.Null(await rig.Live.CheckLinkAsync(setup with { Adapter = null }, default));
        Assert.Equal("There is no Bluetooth adapter hci1.", (await rig.Live.CheckLinkAsync(setup, default))?.Problem);

        bluez.AddAdapter("hci1");
        bluez.SwitchOff("hci1");
        await Eventually.True(() => bluez.Count("PowerOff") == 1, "the adapter to be off");
        Assert.Contains("rfkill", (await rig.Live.CheckLinkAsync(setup, default))?.Fix);

        await rig.Read(setup).StreamsAsync(10);
        Assert.Contains("hci1", sensor.ConnectedPath);
        Assert.Equal(1, bluez.Count("PowerOn"));
    }

    [Fact]
    public async Task Without_a_bus_the_problem_says_what_to_start()
    {
        await using var rig = new Rig();

        await rig.Read(new SensorSetup(Site.Sternum, Dot) { Bluetooth = "D4:22:CD:00:00:01" })
            .ProblemAsync("systemctl start dbus");
    }
}
