using Gateway.Sensors.MovellaDot;
using Gateway.Sensors.WitMotion;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

public sealed class BluetoothVendorTests
{
    [Fact]
    public async Task A_WitMotion_is_set_to_100_Hz_and_one_that_ignores_commands_is_timed_at_its_own_rate()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var obedient = rig.Read("witmotion", bluez.Add(rig.Move(new SimulatedWitMotion { HasLongFrames = true, RateHz = 10 })));
        var deafDevice =
            new SimulatedWitMotion { HasLongFrames = true, RateHz = 50, SamplesPerMessage = 2, IgnoresCommands = true };
        var deaf = rig.Read("witmotion", bluez.Add(rig.Move(deafDevice)));

        await Task.WhenAll(obedient.SpacedForAsync(100), deaf.SpacedForAsync(50));
        await Task.WhenAll(obedient.StreamsAsync(), deaf.StreamsAsync());
        await obedient.ConditionAsync(condition => condition.BatteryPercent == 75, "the battery");
    }

    [Fact]
    public async Task A_DOT_left_measuring_in_another_mode_is_stopped_set_up_read_and_stopped_again()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var device = rig.Move(new SimulatedDot { Mode = 2, BatteryPercent = 9 });
        var sensor = bluez.Add(device);
        var heard = rig.Read("movella-dot", sensor, rateHz: 30);

        await heard.StreamsAsync(30);
        await heard.SpacedForAsync(30);
        await heard.ConditionAsync(condition => condition.BatteryPercent == 9, "the battery");
        Assert.Single(rig.Log, entry => entry.Id == 2104);
        Assert.Equal(DotDecoder.Mode, device.Mode);

        await rig.StopAsync();
        await heard.UntilAsync(() => device.Mode is null && sensor.ConnectedPath is null, "a stop and a disconnection");
    }

    [Fact]
    public async Task A_DOT_that_can_is_set_once_to_wake_on_its_charger()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var (first, second) = (new SimulatedDot { ProductCode = "XS-T01" }, new SimulatedDot());
        var sensor = bluez.Add(rig.Move(second));
        var heard = rig.Read("movella-dot", sensor);
        await Task.WhenAll(heard.StreamsAsync(5), rig.Read("movella-dot", bluez.Add(rig.Move(first))).StreamsAsync(5));

        bluez.Drop(sensor);
        await heard.UntilAsync(() => bluez.Count("AcquireNotify") >= 3, "the next set-up");
        Assert.Equal((true, false, 1, 0), (second.WakesOnUsb, second.IsSwitchedOff, second.SettingsWrites, first.SettingsWrites));
    }

    [Fact]
    public async Task A_WitMotion_that_misses_the_first_commands_is_told_again()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var device = rig.Move(new SimulatedWitMotion { HasLongFrames = true, RateHz = 10, MissedCommands = 5 });
        device.Settings[WitMotionRegister.FrameMeaning] = 1;
        var heard = rig.Read("witmotion", bluez.Add(device));

        await heard.SpacedForAsync(100);
        await heard.UntilAsync(() => device.Settings[WitMotionRegister.FrameMeaning] == 0, "frames to mean what they should");
    }

    [Fact]
    public async Task Classic_sensors_are_found_paired_and_read_by_their_address_also_after_bluetoothd_restarts()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        Heard[] heard =
        [
            rig.Read("shimmer3", bluez.Add(rig.Move(new SimulatedShimmer()), pin: "1234"), 51.2),
            rig.Read("witmotion", bluez.Add(rig.Move(new SimulatedWitMotion()), "HC-06", "1234"), 20),
        ];
        await Task.WhenAll(heard.Select(one => one.StreamsAsync(10)));

        await bluez.RestartAsync();
        await heard[0].ProblemAsync("It disconnected");
        await heard[0].StreamsAsync(10);
        Assert.Equal(2, bluez.Count("Pair"));
        await rig.Read("shimmer3", bluez.Add(new SimulatedShimmer(), pin: "4711")).ProblemAsync("It refuses to pair");
    }

    [Fact]
    public async Task A_MetaMotion_R_and_S_are_read_at_the_range_in_force_despite_a_stream_that_nobody_asked_for()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var (modelR, modelS) = (new SimulatedMetaMotion(), new SimulatedMetaMotion(isModelS: true) { StuckRange = 0 });
        foreach (var command in new[] { "130501", "13020100", "130101" }) modelR.Receive("", Convert.FromHexString(command));
        Heard[] heard =
            [rig.Read("metamotion", bluez.Add(rig.Move(modelR))), rig.Read("metamotion", bluez.Add(rig.Move(modelS)))];

        foreach (var one in heard)
        {
            await one.StreamsAsync();
            await one.SpacedForAsync(100);
            await one.ConditionAsync(condition => condition.BatteryPercent == 75, "the battery");
            Assert.Contains(one.Samples, sample => sample.HasMagnetometer);
        }

        Assert.Contains(rig.Log, entry => entry.Text.Contains("is a MetaMotion S", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_home_made_sensor_works_through_the_smallest_MTU()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedOpenSensor { LongestMessageBytes = 20 }));
        sensor.Mtu = 23;

        await rig.Read("open", sensor).StreamsAsync();
    }

    [Fact]
    public async Task Products_that_are_easily_taken_for_the_configured_one_are_named()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        (Heard Heard, string Words)[] cases =
        [
            (rig.Read("witmotion", bluez.Add(new SimulatedMti(), "HC-06")), "BWT901CL"),
            (rig.Read("witmotion", bluez.Add(new SimulatedWitMotion(), "WTVB01-BT50")), "vibration sensor"),
            (rig.Read("witmotion", bluez.Add(new SimulatedDot())), "is a Movella DOT, not a WitMotion sensor"),
            (rig.Read("metamotion", bluez.Add(new SimulatedMti(), "Kitchen scales")), "'Kitchen scales', is another product"),
        ];

        foreach (var (heard, words) in cases) Assert.Equal(LinkState.Faulty, (await heard.ProblemAsync(words)).State);
    }
}
