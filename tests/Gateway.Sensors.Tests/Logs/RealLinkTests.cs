using System.Text.RegularExpressions;
using Gateway.Motion;
using Gateway.Sensors.Open;
using Gateway.Sensors.Tests.Live;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Logs;

/// <summary>Sensors that can log, over the links of real life and in real time.</summary>
public sealed class RealLinkTests
{
    private static readonly string[] StartLogAt16G = ["0303260C", "0B020304FF60", "0B020304FF24", "0B0101", "03020100", "030101"];

    [Fact]
    public async Task Streaming_a_MetaMotion_keeps_its_log_running_at_its_range_and_puts_its_rate_back()
    {
        var device = new SimulatedMetaMotion();
        foreach (var hex in StartLogAt16G) device.Receive("", Convert.FromHexString(hex));
        await using var rig = new Rig();
        var (radio, written) = (new SimulatedRadio(rig.Move(device)), new List<string>());
        radio.Writing = (_, message) => Keep(written, message);
        var (heard, reading) = Stream(rig, radio, Setup("metamotion"));

        await heard.StreamsAsync();
        Assert.True(heard.Conditions.Last().Log!.IsRecording);
        await rig.StopAsync();
        await reading;

        Assert.Equal((true, false, 25), (device.IsLogging, device.IsGyroscopeOn, device.AccelerometerRateHz));
        Assert.Equal(["0303280C", "0303260C"], written.Where(hex => hex.StartsWith("0303", StringComparison.Ordinal)).Distinct());
        Assert.DoesNotContain(written, hex => Regex.IsMatch(hex, "^(030100|03020001|0B0)"));
    }

    [Fact]
    public async Task A_MetaMotion_at_200_Hz_asks_for_the_shortest_interval_and_stops_itself_out_of_range()
    {
        var device = new SimulatedMetaMotion();
        await using var rig = new Rig();
        var (radio, written) = (new SimulatedRadio(rig.Move(device)), new List<string>());
        radio.Writing = (_, message) => Keep(written, message);
        var (heard, _) = Stream(rig, radio, Setup("metamotion") with { RateHz = 200 });
        await heard.StreamsAsync();

        radio.IsInRange = false;

        Assert.False(device.IsGyroscopeOn);
        Assert.Contains("11090600060000005802", written);
    }

    [Theory, InlineData(true, LinkState.Recording), InlineData(false, LinkState.Faulty)]
    internal async Task Looking_at_a_Polar_that_is_recording_does_not_stop_it(bool isMeantToLog, LinkState state)
    {
        var device = new SimulatedPolar();
        await using (var worn = new Worn("polar", device)) await worn.StartAsync(10);
        await using var rig = new Rig();

        var (heard, _) = Stream(rig, new SimulatedRadio(device), Setup("polar") with { Log = isMeantToLog });

        await heard.ConditionAsync(condition => condition.State == state, $"{state}");
        await rig.StopAsync();
        Assert.True(device.IsLogging);
    }

    [Fact]
    public async Task A_Verity_Sense_is_bonded_and_streams_through_BlueZ()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedPolar(isVeritySense: true) { IsBonded = true }));
        sensor.NeedsBond = true;

        var heard = rig.Read("polar", sensor);

        await heard.StreamsAsync();
        await heard.SpacedForAsync(52);
        Assert.True(sensor.IsBonded);
    }

    [Fact]
    public async Task A_MetaMotion_S_that_is_plugged_in_is_fetched_over_USB()
    {
        var device = new SimulatedMetaMotion(isModelS: true);
        await using var worn = new Worn("metamotion", device);
        await worn.StartAsync(10);
        await worn.Wear.KillGatewayAsync();
        await worn.UntilAsync(45);
        worn.UtcNowS = Worn.Start.ToUnixTimeSeconds() + 45;
        using var ports = new TempDirectory();
        using var cable = new Pty(ports.PathOf("usb-MbientLab_MetaMotionS_D422CD000001-if00"));
        cable.Attach(new SimulatedMetaMotionUsb(device));
        await using var rig = new Rig(adjust: settings => settings with
        {
            PortsById = Path.GetDirectoryName(cable.Path)!,
            SlowRetry = TimeSpan.FromMilliseconds(5),
        });

        var fetching = rig.Live.RunAsync(Setup("metamotion") with { Log = true }, worn.Heard, worn, rig.Stopping);

        await worn.Heard.UntilAsync(() => worn.Sure.Count >= 4 * 256, "four pages");
        await rig.StopAsync();
        await fetching;
        Assert.Equal(0, worn.MissingSeconds(1, 39));
        worn.AssertPlaced(withinS: 1);
    }

    [Fact]
    public async Task An_open_sensors_log_is_fetched_over_a_serial_port()
    {
        var device = new SimulatedOpenSensor();
        await using var worn = new Worn("open", device) { SensorId = "0123456789ABCDEF" };
        device.Receive("", OpenLogMessage.Command(0, OpenLogAction.SetRate, 25));
        await worn.UntilAsync(12);
        worn.UtcNowS = Worn.Start.ToUnixTimeSeconds() + 12;
        await using var rig = new Rig();
        rig.Plug(device);

        var setup = new SensorSetup(Site.WristLeft, "open") { Serial = rig.PortPath, Log = true };
        var fetching = rig.Live.RunAsync(setup, worn.Heard, worn, rig.Stopping);

        await worn.Heard.ConditionAsync(condition => condition.Log?.FetchedUntil is not null, "a fetch");
        await rig.StopAsync();
        await fetching;
        Assert.Equal((7 * 38, 0), (worn.Sure.Count, device.HeldRecords));
    }

    private static SensorSetup Setup(string protocol) => new(Site.WristLeft, protocol) { Bluetooth = Worn.Address };

    private static bool Keep(List<string> written, byte[] message)
    {
        written.Add(Convert.ToHexString(message));
        return true;
    }

    private static (Heard Heard, Task Reading) Stream(Rig rig, SimulatedRadio radio, SensorSetup setup)
    {
        var heard = new Heard(() => string.Join('\n', rig.Log));
        return (heard, rig.Live.RunAsync(setup, radio.RouteFor, heard, null, rig.Stopping));
    }
}
