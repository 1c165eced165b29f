using Gateway.Simulation.Devices;

namespace Gateway.Sensors.Tests.Live;

public sealed class ShimmerSetUpTests
{
    [Fact]
    public async Task Firmware_1_fills_in_another_chips_calibration_which_is_not_used_and_the_log_says_so()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedShimmer { Firmware = new(1, 0, 30), Board = [44, 2, 171], BatteryVolts = 3.627 }));
        var heard = rig.Read("shimmer3", 51.2);

        await heard.StreamsAsync(10);
        await heard.ConditionAsync(condition => condition.BatteryPercent == 6, "the battery");
        Assert.Contains(
            rig.Log, entry => entry.Text.Contains("figures for its accelerometer and gyroscope", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Only_what_differs_goes_to_flash_and_the_owners_other_channels_stay_on()
    {
        await using var rig = new Rig();
        var device = rig.Move(new SimulatedShimmer { Sensors = 0x04 });
        var pty = rig.Plug(device);
        var heard = rig.Read("shimmer3", 51.2);
        await heard.StreamsAsync(10);
        Assert.Equal((0x1064, 4), (device.Sensors, device.FlashErases));

        pty.Dispose();
        await heard.ProblemAsync("There is no port");
        lock (device) device.IsStreaming = false;
        rig.Plug(device);
        await heard.StreamsAsync(10);
        Assert.Equal(4, device.FlashErases);
    }

    [Fact]
    public async Task A_bound_port_whose_radio_is_slow_to_connect_is_waited_for()
    {
        await using var rig = new Rig();
        var (pty, questions) = (rig.Plug(rig.Move(new SimulatedShimmer())), 0);
        var connected = pty.Received;
        pty.Received = bytes =>
        {
            if ((questions += bytes.Count(value => value == 0x3F)) > 2) connected(bytes);
        };
        var heard = rig.Read("shimmer3", 51.2);

        await heard.StreamsAsync(10);
        Assert.DoesNotContain(heard.Conditions, now => now.Problem?.Contains("not answer", StringComparison.Ordinal) == true);
    }

    [Fact]
    public async Task One_that_is_set_to_synchronise_is_explained()
    {
        await using var rig = new Rig();
        rig.Plug(new SimulatedShimmer { IsSynchronising = true });

        Assert.Equal(LinkState.Faulty, (await rig.Read("shimmer3").ProblemAsync("set to synchronise")).State);
    }
}
