using Gateway.Motion;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using Gateway.Sensors.WitMotion;
using Gateway.Sensors.XsensMti;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

public sealed class SerialVendorTests
{
    [Fact]
    public async Task A_Shimmer_left_streaming_is_stopped_set_up_and_read_though_its_stop_acknowledgement_is_lost()
    {
        await using var rig = new Rig();
        var device = rig.Move(new SimulatedShimmer { IsStreaming = true, LosesStopAck = true });
        rig.Plug(device);
        var heard = rig.Read("shimmer3");

        await heard.StreamsAsync();
        await heard.SpacedForAsync(102.4);
        await heard.ConditionAsync(condition => condition.BatteryPercent == 75, "the battery");
        await rig.StopAsync();
        await heard.UntilAsync(() => !device.IsStreaming, "the stream to be stopped");
    }

    [Fact]
    public async Task A_Shimmers_unasked_acknowledgements_and_status_messages_cost_no_sample()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedShimmer { IsDockLoose = true }));
        var heard = rig.Read("shimmer3");

        await heard.StreamsAsync(150);
        Assert.Equal((0, 0), (heard.Conditions.Last().LostSamples, heard.Conditions.Last().SkippedBytes));
    }

    [Fact]
    public async Task A_Shimmers_zero_timestamp_loses_one_sample_and_is_no_wrap()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedShimmer { ZeroTimestampEvery = 40, ClockOffsetS = 300 }));
        var heard = rig.Read("shimmer3");

        await heard.StreamsAsync(150);
        await heard.ConditionAsync(condition => condition.LostSamples >= 3, "the loss to be counted");
        Assert.True(heard.Samples.Last().TimeS < rig.Clock.NowS + 1);
    }

    [Fact]
    public async Task An_MTi_that_sends_only_orientation_is_told_what_to_send_and_its_low_first_reading_is_dropped()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedMti()));
        var heard = rig.Read("xsens-mti", rateHz: 50);

        await heard.StreamsAsync();
        await heard.SpacedForAsync(50);
        Assert.Equal(0, heard.Conditions.Last().LostSamples);
    }

    [Fact]
    public async Task An_MTi_at_two_million_baud_is_found_and_its_outputs_are_saved_only_once()
    {
        await using var rig = new Rig();
        var device = rig.Move(new SimulatedMti());
        var pty = rig.Plug(device, baudRate: 2_000_000);
        var heard = rig.Read("xsens-mti", rateHz: 20);
        await heard.StreamsAsync(5);

        var (writes, hasBegunAgain) = (device.SettingsWrites, false);
        pty.Dispose();
        await heard.ProblemAsync("There is no port");
        pty = rig.Plug(device);
        pty.Received += bytes => hasBegunAgain |= bytes.AsSpan().EndsWith(MtiDecoder.Frame(MtiDriver.GoToMeasuring));
        await heard.UntilAsync(() => hasBegunAgain, "the next set-up");
        Assert.Equal(writes, device.SettingsWrites);
    }

    [Fact]
    public async Task A_WitMotion_is_told_only_what_differs_and_its_magnetometer_is_scaled_by_its_type()
    {
        await using var rig = new Rig(adjust: settings => settings with { Reply = Eventually.Deadline });
        var device = new SimulatedWitMotion { RateHz = 10, FieldUtPerCount = 0.15 };
        device.Settings[WitMotionRegister.MagnetometerType] = 2;
        rig.Plug(rig.Move(device));
        var heard = rig.Read("witmotion", rateHz: 50);

        await heard.SpacedForAsync(50);
        Assert.Equal([WitMotionRegister.Rate], device.Written);
        Assert.InRange((heard.Samples.Last().MagneticFieldUt - Playing.Pose.MagneticFieldUt).Length, 0, 0.2);
    }

    [Fact]
    public async Task A_port_that_udev_has_not_yet_given_its_group_gets_no_advice_about_groups()
    {
        using var route = new SerialRoute(WitMotionDriver.Protocol, null, _ => throw new NotSupportedException());
        await using var rig = new Rig();
        var session = new SensorSession(new(100, [100]), 0, rig.Clock, new(), new Heard(() => ""));
        var denied = new SensorFault(FaultKind.Unusable, "usermod", new UnauthorizedAccessException());

        await route.OnFailureAsync(new(FaultKind.Absent, "There is no port."), session, default);
        Assert.Contains("just appeared", (await route.OnFailureAsync(denied, session, default)).Message);
        Assert.Same(denied, await route.OnFailureAsync(denied, session, default));
    }

    [Fact]
    public async Task An_MTis_error_message_is_explained_and_the_sensor_read_once_it_agrees()
    {
        await using var rig = new Rig();
        var device = rig.Move(new SimulatedMti { OutputsError = MtiDriver.TooMuchOutput });
        var pty = rig.Plug(device);
        var heard = rig.Read("xsens-mti");
        Assert.Equal(LinkState.Faulty, (await heard.ProblemAsync("more output than 115200 baud can carry")).State);

        device.OutputsError = null;
        await heard.StreamsAsync();
        pty.Write(MtiDecoder.Frame(MtiDecoder.Error, [MtiDriver.TooMuchOutput]));
        await heard.StreamsAsync();
    }

    [Fact]
    public async Task A_home_made_sensor_is_set_to_the_configured_rate()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedOpenSensor { RateHz = 25 }));
        var heard = rig.Read("open", rateHz: 50);

        await heard.SpacedForAsync(50);
        await heard.StreamsAsync();
        await heard.ConditionAsync(condition => condition.BatteryPercent == 75, "the battery");
    }

    [Fact]
    public async Task Another_vendors_sensor_on_the_port_is_named()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedWitMotion()));
        var heard = rig.Read(new SensorSetup(Site.Sternum, "xsens-mti") { Serial = rig.PortPath, BaudRate = 115200 });

        Assert.Equal(LinkState.Faulty, (await heard.ProblemAsync("Set Protocol to witmotion")).State);
        Assert.Empty(heard.Samples);
    }
}
