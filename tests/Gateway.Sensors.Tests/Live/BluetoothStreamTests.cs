using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>What goes wrong while BlueZ says that all is well.</summary>
public sealed class BluetoothStreamTests
{
    [Fact]
    public async Task A_sensor_that_is_connected_but_silent_is_connected_anew_and_never_stalls_another()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        var (heard, other) =
            (rig.Read("movella-dot", sensor, 20), rig.Read("movella-dot", bluez.Add(rig.Move(new SimulatedDot())), 20));
        await Task.WhenAll(heard.StreamsAsync(5), other.StreamsAsync(5));

        var disconnect = $"Disconnect {sensor.ConnectedPath}";
        var disconnects = bluez.Count(disconnect);
        sensor.Air = bytes => bluez.Count(disconnect) > disconnects ? bytes : null;
        await other.StreamsAsync(20);
        Assert.Equal(LinkState.NoSignal, (await heard.ProblemAsync("connected but silent")).State);
        await heard.StreamsAsync(5);
    }

    [Fact]
    public async Task Half_the_configured_rate_is_reported_as_loss_and_the_rest_keeps_its_times()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var (timed, untimed) =
            (bluez.Add(rig.Move(new SimulatedDot())), bluez.Add(rig.Move(new SimulatedWitMotion { HasLongFrames = true })));
        foreach (var sensor in new[] { timed, untimed })
        {
            var sent = 0;
            sensor.Air = bytes => bytes is [0x55, 0x71, ..] || sent++ % 2 == 0 ? bytes : null;
        }

        foreach (var (heard, rateHz) in new[] { (rig.Read("movella-dot", timed), 30), (rig.Read("witmotion", untimed), 50) })
        {
            await heard.ConditionAsync(
                now => now is { State: LinkState.Streaming, LossFraction: > 0.45 and < 0.55, Problem: not null },
                "half to be lost");
            await heard.SpacedForAsync(rateHz);
        }

        Assert.Contains(rig.Log, entry => entry.Id == 2103);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_DOTs_notifications_cut_to_20_bytes_give_no_sample_and_the_link_is_made_anew(bool doesBlueZSaySo)
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedDot()));
        (sensor.Mtu, sensor.Air) = (doesBlueZSaySo ? 23 : 247, bytes => bytes[..20]);
        var heard = rig.Read("movella-dot", sensor);

        Assert.Equal(LinkState.Faulty, (await heard.ProblemAsync("MTU")).State);
        Assert.Empty(heard.Samples);
        (sensor.Mtu, sensor.Air) = (247, bytes => bytes);
        await heard.StreamsAsync(10);
    }

    [Fact]
    public async Task A_WitMotions_notifications_cut_to_20_bytes_give_a_quarter_of_the_samples_and_the_cause()
    {
        using var bluez = await MockBlueZ.StartAsync();
        await using var rig = new Rig(bluez);
        var sensor = bluez.Add(rig.Move(new SimulatedWitMotion { HasLongFrames = true, SamplesPerMessage = 4 }));
        sensor.Mtu = 23;
        var heard = rig.Read("witmotion", sensor);

        Assert.Equal(LinkState.Streaming, (await heard.ProblemAsync("MTU")).State);
        await heard.SpacedForAsync(25);
        await heard.StreamsAsync(10);
    }
}
