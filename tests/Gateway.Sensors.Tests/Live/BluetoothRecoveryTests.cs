using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>What goes wrong after a sensor has streamed.</summary>
public sealed class BluetoothRecoveryTests
{
    private const string Dot = "movella-dot";

    [Fact]
    public async Task A_device_that_BlueZ_has_forgotten_is_scanned_for_again()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        var heard = rig.Read(Dot, sensor);
        await heard.StreamsAsync(10);
        var scans = bluez.Count("StartDiscovery");

        bluez.Forget(sensor);
        await heard.ConditionAsync(condition => condition.State == LinkState.NoSignal, "the loss");
        await heard.StreamsAsync(10);
        Assert.True(bluez.Count("StartDiscovery") > scans);
    }

    [Fact]
    public async Task A_dropout_waits_neither_for_an_absent_sensor_nor_for_one_that_holds_the_turn()
    {
        // The connection that holds the turn never times out, so whatever waited for it would wait for good.
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(
            bluez, settings => settings with { Connect = TimeSpan.FromDays(1), Scan = TimeSpan.FromSeconds(10) });
        MockSensor[] sensors = [.. Enumerable.Range(0, 3).Select(_ => bluez.Add(rig.Move(new SimulatedDot())))];
        var (brief, absent, stubborn) = (sensors[0], sensors[1], sensors[2]);
        Heard[] heard = [rig.Read(Dot, brief, 20), rig.Read(Dot, absent, 10)];
        await Task.WhenAll(heard.Select(one => one.StreamsAsync(5)));
        stubborn.IgnoresConnections = true;
        rig.Read(Dot, stubborn);
        await heard[0].UntilAsync(() => bluez.Count($"Connect {stubborn.PathOn("/org/bluez/hci0")}") == 1, "the turn to be held");

        absent.IsInRange = false;
        bluez.Drop(absent);
        bluez.Drop(brief);
        await heard[0].ProblemAsync("It disconnected");
        await heard[0].StreamsAsync(5);
    }

    [Fact]
    public async Task Sensors_that_all_leave_together_are_absent_and_cast_no_suspicion_on_the_adapter()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { AllFailing = TimeSpan.FromHours(1) });
        List<MockSensor> sensors = [bluez.Add(rig.Move(new SimulatedDot())), bluez.Add(rig.Move(new SimulatedDot()))];
        var heard = sensors.ConvertAll(sensor => rig.Read(Dot, sensor, rateHz: 20));
        await Task.WhenAll(heard.Select(one => one.StreamsAsync(5)));

        sensors.ForEach(sensor => sensor.IsInRange = false);
        sensors.ForEach(bluez.Drop);
        foreach (var one in heard)
        {
            await one.UntilAsync(
                () => one.Conditions.Last().Problem?.Contains("is not heard", StringComparison.Ordinal) == true, "the absence");
        }

        rig.Time.Skip(TimeSpan.FromHours(1));
        await CallsAsync(bluez, "PowerOn", 1);
        Assert.DoesNotContain(rig.Log, entry => entry.Id > 2200);
    }

    [Fact]
    public async Task A_restart_of_bluetoothd_is_noticed_and_survived()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { Silence = TimeSpan.FromDays(1) });
        var heard = rig.Read(Dot, bluez.Add(rig.Move(new SimulatedDot())));
        await heard.StreamsAsync(10);

        await bluez.RestartAsync();
        await heard.ConditionAsync(condition => condition.State == LinkState.NoSignal, "the loss");
        await heard.StreamsAsync(10);
    }

    [Fact]
    public async Task Every_sensor_failing_together_has_the_adapter_power_cycled()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { AllFailing = TimeSpan.FromHours(1) });
        var heard = await FailTogetherAsync(bluez, rig, isStuck: () => bluez.Count("PowerOn") == 0);
        Assert.Equal(0, bluez.Count("PowerOff"));

        rig.Time.Skip(TimeSpan.FromHours(1));
        await Task.WhenAll(heard.Select(one => one.StreamsAsync(10)));
        Assert.Equal(1, bluez.Count("PowerOff"));
        Assert.Empty(heard.SelectMany(one => one.Alerts));
    }

    [Fact]
    public async Task A_power_cycle_that_does_not_help_raises_one_alert()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { AllFailing = TimeSpan.FromHours(1) });
        var heard = await FailTogetherAsync(bluez, rig, isStuck: () => true);

        rig.Time.Skip(TimeSpan.FromHours(1));
        await CallsAsync(bluez, "PowerOn", 1);
        await CallsAsync(bluez, "Failed", 6);
        Assert.Empty(heard.SelectMany(one => one.Alerts));

        for (var hour = 0; hour < 3; hour++)
        {
            rig.Time.Skip(TimeSpan.FromHours(1));
            await CallsAsync(bluez, "Failed", 6);
        }

        Assert.StartsWith("bluetooth-adapter: Every sensor", Assert.Single(heard.SelectMany(one => one.Alerts)));
    }

    [Fact]
    public async Task A_patient_who_is_away_for_an_hour_causes_no_alert_and_is_picked_up_on_return()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez, settings => settings with { AllFailing = TimeSpan.FromMinutes(10) });
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        var heard = rig.Read(Dot, sensor);
        await heard.StreamsAsync(10);

        sensor.IsInRange = false;
        bluez.Drop(sensor);
        await heard.ConditionAsync(
            now => now.State == LinkState.NoSignal && now.Problem!.Contains("is not heard", StringComparison.Ordinal),
            "the absence");
        var (connects, warnings) = (bluez.Count("Connect"), rig.Log.Count(entry => entry.Id > 2100));
        for (var quarter = 0; quarter < 4; quarter++)
        {
            rig.Time.Skip(TimeSpan.FromMinutes(15));
            await CallsAsync(bluez, "StopDiscovery", 1);
        }

        Assert.Equal((connects, warnings), (bluez.Count("Connect"), rig.Log.Count(entry => entry.Id > 2100)));
        sensor.IsInRange = true;
        await heard.StreamsAsync(10);
        Assert.True(heard.Samples.Last().TimeS - heard.Samples.First().TimeS > 3600);
        Assert.Empty(heard.Alerts);
    }

    private static Task CallsAsync(MockBlueZ bluez, string call, int more)
    {
        var wanted = call == "PowerOn" ? more : bluez.Count(call) + more;
        return Eventually.True(() => bluez.Count(call) >= wanted, call, () => bluez.Evidence);
    }

    private static async Task<List<Heard>> FailTogetherAsync(MockBlueZ bluez, Rig rig, Func<bool> isStuck)
    {
        List<MockSensor> sensors = [bluez.Add(rig.Move(new SimulatedDot())), bluez.Add(rig.Move(new SimulatedDot()))];
        var heard = sensors.ConvertAll(sensor => rig.Read(Dot, sensor, rateHz: 20));
        await Task.WhenAll(heard.Select(one => one.StreamsAsync(5)));
        foreach (var sensor in sensors)
        {
            sensor.ConnectError = () => isStuck() ? ("Failed", "le-connection-abort-by-local") : null;
            bluez.Drop(sensor);
        }

        await Task.WhenAll(heard.Select(one => one.ProblemAsync("abort-by-local")));
        return heard;
    }
}
