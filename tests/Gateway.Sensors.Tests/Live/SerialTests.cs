using Gateway.Motion;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

public sealed class SerialTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_WitMotion_at_its_factory_rate_is_set_to_100_Hz_whichever_frames_it_sends(bool hasLongFrames)
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedWitMotion { RateHz = 10, HasLongFrames = hasLongFrames }));
        var heard = rig.Read("witmotion");

        await heard.SpacedForAsync(100);
        await heard.StreamsAsync();
        Assert.Equal(!hasLongFrames, heard.Samples.Last().HasMagnetometer);
        if (hasLongFrames) await heard.ConditionAsync(condition => condition.BatteryPercent == 75, "the battery");
    }

    [Fact]
    public async Task A_WitMotion_that_ignores_commands_is_found_at_9600_baud_and_timed_at_its_real_rate()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedWitMotion { RateHz = 20, IgnoresCommands = true }), baudRate: 9600);
        var heard = rig.Read("witmotion");

        var slow = await heard.ProblemAsync("9600 baud");
        await heard.SpacedForAsync(20);
        await heard.StreamsAsync(10);
        Assert.Equal(LinkState.Streaming, slow.State);
        Assert.True(slow.SkippedBytes > 0);
    }

    [Fact]
    public async Task An_unplugged_sensor_is_reported_once_and_read_again_when_it_is_back()
    {
        await using var rig = new Rig();
        var device = rig.Move(new SimulatedWitMotion());
        var heard = rig.Read("witmotion");
        Assert.Equal(LinkState.Connecting, (await heard.ProblemAsync("There is no port")).State);
        var pty = rig.Plug(device);
        await heard.StreamsAsync();

        pty.Dispose();
        await heard.ConditionAsync(now => now is { State: LinkState.NoSignal, Problem: ['T', ..] }, "the missing port");
        var warnings = rig.Log.Count(entry => entry.Id == 2101);
        await Task.Delay(200);
        Assert.Equal(warnings, rig.Log.Count(entry => entry.Id == 2101));

        rig.Plug(device);
        await heard.StreamsAsync();
    }

    [Fact]
    public async Task A_recording_played_as_fast_as_the_port_takes_it_keeps_every_sample_and_its_spacing()
    {
        await using var rig = new Rig(adjust: settings => settings with { Silence = TimeSpan.FromDays(1) });
        var (device, bytes) = (new SimulatedWitMotion(), new List<byte>());
        device.Send = (_, frame) => bytes.AddRange(frame);
        foreach (var sample in Playing.Held().Take(10_000)) device.Offer(sample);
        using var pty = new Pty(rig.PortPath);
        var hasOpened = false;
        pty.Received = _ => hasOpened = true;
        var heard = rig.Read(new SensorSetup(Site.Sternum, "witmotion") { Serial = pty.Path, BaudRate = 115200 });
        await heard.UntilAsync(() => hasOpened, "a command");

        var all = bytes.ToArray();
        await Task.Factory.StartNew(
            () =>
            {
                for (var sent = 0; sent < all.Length; Thread.Sleep(1))
                    sent += pty.Write(all.AsSpan(sent, Math.Min(4096, all.Length - sent)));
            },
            TaskCreationOptions.LongRunning).WaitAsync(Eventually.Deadline);

        await heard.UntilAsync(() => heard.Samples.Count == 10_000, "every sample");
        Assert.Equal(99.99, heard.Samples.Last().TimeS - heard.Samples.First().TimeS, 0.001);
    }

    [Fact]
    public async Task A_simulated_device_plays_through_a_cable_in_memory()
    {
        await using var rig = new Rig();
        var (host, device) = MemoryCable.Create();
        _ = new SimulatedWitMotion().PlayAsync(Playing.Held(), device, TimeProvider.System, rig.Stopping);

        await rig.Read(new SensorSetup(Site.Sternum, "witmotion"), host).StreamsAsync();
    }

    [Fact]
    public async Task A_port_that_is_in_use_is_left_to_its_reader()
    {
        await using var rig = new Rig();
        rig.Plug(rig.Move(new SimulatedWitMotion()));
        var first = rig.Read("witmotion");
        await first.StreamsAsync();

        await rig.Read("witmotion").ProblemAsync("Another program has");
        await first.StreamsAsync();
    }

    [Fact]
    public async Task A_file_that_is_no_port_is_refused_by_name()
    {
        await using var rig = new Rig();
        await File.WriteAllTextAsync(rig.PortPath, "not a port");

        Assert.Equal(LinkState.Faulty, (await rig.Read("witmotion").ProblemAsync("does not work as a serial port")).State);
    }

    [Fact]
    public async Task Checking_a_link_names_a_missing_port_and_passes_one_that_is_there()
    {
        await using var rig = new Rig();
        var setup = new SensorSetup(Site.Sternum, "witmotion") { Serial = rig.PortPath };
        Assert.Contains(rig.PortPath, (await rig.Live.CheckLinkAsync(setup, default))?.Problem);

        using var pty = new Pty(rig.PortPath);
        Assert.Null(await rig.Live.CheckLinkAsync(setup, default));
    }
}
