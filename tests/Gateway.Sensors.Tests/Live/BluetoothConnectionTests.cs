using Gateway.Motion;
using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.MovellaDot;
using Gateway.Sensors.Supervision;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>What goes wrong before a sensor streams.</summary>
public sealed class BluetoothConnectionTests
{
    private const string Dot = "movella-dot", Adapter = "/org/bluez/hci0";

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
    public async Task Four_sensors_started_at_once_take_turns()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { Reply = TimeSpan.FromSeconds(30) });
        var heard =
            Enumerable.Range(0, 4).Select(_ => rig.Read(Dot, bluez.Add(rig.Move(new SimulatedDot())), rateHz: 10)).ToList();

        await Task.WhenAll(heard.Select(one => one.StreamsAsync(5)));
        Assert.Equal(0, bluez.Count("Overlap"));
    }

    [Theory]
    [InlineData("Disconnect")]
    [InlineData("RemoveDevice")]
    public async Task InProgress_left_by_a_killed_process_is_cleared(string cure)
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        sensor.ConnectError = () => bluez.Count(cure) == 0 ? ("Failed", "Operation already in progress") : null;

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
        while (!(await rig.Live.Radio.BlueZ.ListAsync(default)).Devices.Exists(known => known.IsConnected)) await Task.Yield();

        await rig.Read(Dot, sensor).StreamsAsync(10);
        Assert.Equal(0, bluez.Count("StartDiscovery"));
    }

    [Fact]
    public async Task A_full_controller_is_reported_and_a_second_adapter_used_once_it_is_plugged_in()
    {
        using var bluez = await MockBlueZ.StartAsync(room: 1);
        await using var rig = new Rig(bluez, settings => settings with { Connect = TimeSpan.FromSeconds(3) });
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
        while ((await rig.Live.Radio.BlueZ.ListAsync(default)).AdaptersNamed("hci1") is not [{ IsPowered: false }])
            await Task.Yield();
        Assert.Contains("rfkill", (await rig.Live.CheckLinkAsync(setup, default))?.Fix);

        await rig.Read(setup).StreamsAsync(10);
        Assert.Contains("hci1", sensor.ConnectedPath);
        Assert.Equal(1, bluez.Count("PowerOn"));
    }

    [Fact]
    public async Task A_blocked_adapter_is_called_so_and_neither_pestered_nor_power_cycled()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(
            bluez, settings => settings with { AllFailing = TimeSpan.Zero, SlowRetry = TimeSpan.FromHours(1) });
        bluez.IsBlocked = true;
        bluez.SwitchOff("hci0");
        while (await rig.Live.Radio.CheckAsync(null, default) is null) await Task.Yield();
        Heard[] heard = [.. Enumerable.Range(0, 2).Select(_ => rig.Read(Dot, bluez.Add(rig.Move(new SimulatedDot())), 10))];

        await Task.WhenAll(heard.Select(one => one.ProblemAsync("rfkill unblock")));
        await Eventually.True(() => rig.Log.Count(entry => entry.Id == 2101) == 2, "each to have tried several times");
        Assert.Equal(1, bluez.Count("Set /"));
        Assert.Empty(heard.SelectMany(one => one.Alerts));
        Assert.DoesNotContain(rig.Log, entry => entry.Id > 2200);
    }

    [Fact]
    public async Task Notifications_come_through_a_socket_or_else_as_signals_and_a_stale_claim_is_cleared()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        MockSensor[] sensors = [.. Enumerable.Range(0, 3).Select(_ => bluez.Add(rig.Move(new SimulatedDot())))];
        (sensors[1].OnlyIndicates, sensors[2].HasStaleClaim) = (true, true);

        await Task.WhenAll(sensors.Select(sensor => rig.Read(Dot, sensor, 10).StreamsAsync(5)));
        Assert.Equal([0, 1], sensors[..2].Select(sensor => Math.Min(1, bluez.Count($"StartNotify {sensor.PathOn(Adapter)}"))));
        Assert.Equal(1, bluez.Count("RemoveDevice"));
    }

    [Fact]
    public async Task A_bond_is_made_once_with_an_agent_that_is_there_only_meanwhile()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var (radio, sensor) = (rig.Live.Radio, bluez.Add(new SimulatedDot { BatteryPercent = 61 }));
        sensor.NeedsBond = true;
        foreach (var isFirst in new[] { true, false })
        {
            bluez.LeaveConnected(sensor);
            BluetoothDevice? device = null;
            while (device is null) device = (await radio.BlueZ.ListAsync(default)).Devices.Find(known => known.IsConnected);
            await using var link = await radio.ConnectAsync(device, default);
            Task<byte[]> Read() => link.ReadAsync(DotDriver.Battery, default);
            if (isFirst) Assert.Contains("paired with", (await Assert.ThrowsAsync<SensorFault>(Read)).Message);

            await link.BondAsync(default);
            Assert.Equal(61, (await Read())[0]);
        }

        await Eventually.True(() => bluez.Count("UnregisterAgent") == 1, "the agent to go");
        Assert.Equal(1, bluez.Count("Pair"));
    }

    [Fact]
    public void A_DBus_error_reaches_the_user_as_one_plain_line()
    {
        const string Text = "Method \"Connect\" with signature \"\" on interface \"org.bluez.Device1\" doesn't exist\n";

        Assert.Equal("BlueZ has forgotten it.", new BlueZException("Error.UnknownObject", Text).Explain().Problem);
        Assert.DoesNotContain('\n', new BlueZException("Error.UnknownMethod", Text).Explain().ToString());
    }

    [Fact]
    public async Task Without_a_bus_the_problem_says_what_to_start()
    {
        await using var rig = new Rig();

        await rig.Read(new SensorSetup(Site.Sternum, Dot) { Bluetooth = "D4:22:CD:00:00:01" })
            .ProblemAsync("systemctl start dbus");
    }
}
