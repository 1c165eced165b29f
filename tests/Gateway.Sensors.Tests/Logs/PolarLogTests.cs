using System.Text.RegularExpressions;
using Gateway.Sensors.Polar;
using Gateway.Simulation.Devices;

namespace Gateway.Sensors.Tests.Logs;

public sealed class PolarLogTests
{
    [Fact]
    public async Task A_new_360_is_set_up_with_the_vendors_bytes_and_only_once()
    {
        var device = new SimulatedPolar();
        await using var worn = new Worn("polar", device);
        var written = worn.RecordWrites();

        await worn.StartAsync(30);

        Assert.Contains("0282000132000101100002010800040103", written);
        Assert.Contains("020900080012052F552F302F", written);
        Assert.All(["020580", "020D80", "0208", "0200", "02010801", "0209", "0801"], hex => Assert.Contains(hex, written));
        Assert.Equal(-1, new Protobuf([.. device.Files[PolarCalendar.UserPath]]).NumberAt(1));

        written.Clear();
        await worn.AwayUntilAsync(60);
        await worn.UntilAsync(130);

        // No trigger, time, file, stop or start.
        Assert.Equal((2, LinkState.Recording), (worn.Wear.Radio.Connections, worn.Condition.State));
        Assert.DoesNotContain(written, hex => Regex.IsMatch(hex, "^(08|09|020380|02..000801|0302|0282)"));
    }

    [Fact]
    public async Task The_charger_pauses_it_and_it_records_again_by_itself_out_of_range()
    {
        var device = new SimulatedPolar();
        await using var worn = new Worn("polar", device);
        await worn.StartAsync(300);
        device.IsOnCharger = true;
        await worn.UntilAsync(650);
        Assert.Contains("charger", worn.Condition.Problem);
        Assert.Equal((false, 0), (worn.Condition.Log!.IsRecording, worn.MissingSeconds(10, 299)));
        Assert.DoesNotContain(device.Files.Keys, path => path.StartsWith("/U/0/2", StringComparison.Ordinal));

        await worn.AwayUntilAsync(700);
        device.IsOnCharger = false;
        await worn.AwayUntilAsync(1000);
        await worn.UntilAsync(1100);

        worn.AssertPlaced();
        Assert.Equal(
            (0, LinkState.Recording, null), (worn.MissingSeconds(701, 1000), worn.Condition.State, worn.Condition.Problem));
    }

    [Theory, InlineData(false), InlineData(true)]
    public async Task After_two_resets_nothing_is_misplaced_though_both_recordings_have_the_same_date(bool isVeritySense)
    {
        var device = new SimulatedPolar(isVeritySense);
        await using var worn = new Worn("polar", device, offeredHz: 40);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(100);
        device.Reset();
        await worn.AwayUntilAsync(200);
        device.Reset();
        await worn.AwayUntilAsync(500);
        await worn.UntilAsync(1200);

        worn.AssertPlaced();
        Assert.Equal((0, 398, 0), (worn.MissingSeconds(10, 98), worn.MissingSeconds(101, 499), worn.MissingSeconds(570, 1090)));
        Assert.InRange(worn.UnsureSamples, 395 * 50, 465 * 52);
    }

    [Fact]
    public async Task A_Verity_Sense_whose_frames_jump_to_the_set_time_at_a_restart_loses_nothing()
    {
        var device = new SimulatedPolar(isVeritySense: true);
        await using var worn = new Worn("polar", device, offeredHz: 40);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(200);
        device.Restart();
        await worn.AwayUntilAsync(400);
        await worn.UntilAsync(500);

        worn.AssertPlaced();
        Assert.Equal((0, 0), (worn.MissingSeconds(10, 400), worn.UnsureSamples));
    }

    [Fact]
    public async Task A_file_that_loses_a_packet_is_fetched_again_and_one_that_is_encrypted_is_left_and_named()
    {
        const string Encrypted = "/U/0/20260301/R/120000/ACC.REC", Pulse = "/U/0/20260301/R/120000/PPG.REC";
        var device = new SimulatedPolar();
        foreach (var path in new[] { Encrypted[..14], Encrypted[..16], Encrypted[..23], Encrypted, Pulse })
            device.Files[path] = [2, 7, 7];
        await using var worn = new Worn("polar", device);
        var fullPackets = 0;
        worn.Wear.Radio.Notifying = (_, packet) => packet.Length < 244 || ++fullPackets != 20;

        await worn.StartAsync(650);

        worn.AssertPlaced();
        Assert.Equal((0, 1), (worn.MissingSeconds(10, 590), worn.Wear.Radio.Connections));
        Assert.Contains(Encrypted, worn.Condition.Problem);
        Assert.True(device.Files.ContainsKey(Encrypted) && device.Files.ContainsKey(Pulse));
    }

    [Fact]
    public async Task A_damaged_file_gives_its_whole_frames_once_and_is_named_until_it_is_gone()
    {
        var device = new SimulatedPolar();
        await using var worn = new Worn("polar", device);
        await worn.StartAsync(300);
        var (path, file) = device.Files.Last(entry => entry.Key.EndsWith(".REC", StringComparison.Ordinal));
        file.AddRange([1, 0, 7, 1, 0, 7]);
        await worn.UntilAsync(650);
        await worn.Wear.KillGatewayAsync();
        await worn.StartAsync(1300);

        Assert.Equal((0, 0), (worn.MissingSeconds(10, 1200), worn.UnsureSamples));
        Assert.Equal(worn.Sure.Count, worn.Sure.DistinctBy(sample => Math.Round(sample.TimeS, 2)).Count());
        Assert.Contains(path, worn.Condition.Problem);

        device.Files.Remove(path);
        await worn.UntilAsync(1900);
        Assert.Null(worn.Condition.Problem);
    }

    [Fact]
    public async Task After_a_full_memory_it_again_records_by_itself_on_leaving_the_charger()
    {
        var device = new SimulatedPolar { CapacityBytes = (2 << 20) + 50_000 };
        await using var worn = new Worn("polar", device);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(1500);
        Assert.False(device.IsLogging);
        await worn.UntilAsync(1620);

        worn.Wear.IsInRange = false;
        device.IsOnCharger = true;
        device.IsOnCharger = false;

        Assert.True(device.IsLogging);
    }

    [Fact]
    public async Task Firmware_that_cannot_record_by_itself_logs_and_is_reported()
    {
        await using var worn = new Worn("polar", new SimulatedPolar { HasTriggers = false });

        await worn.StartAsync(30);

        Assert.Equal(LinkState.Recording, worn.Condition.State);
        Assert.Contains("Update its firmware", worn.Condition.Problem);
    }

    [Fact]
    public async Task A_link_that_breaks_during_a_task_is_not_called_away_and_recording()
    {
        var device = new SimulatedPolar();
        await using var worn = new Worn("polar", device);
        await worn.StartAsync(30);
        worn.IsStreamWanted = true;
        await worn.UntilAsync(50);
        worn.IsStreamWanted = false;

        await worn.AwayUntilAsync(100);
        Assert.Equal((LinkState.NoSignal, false), (worn.Condition.State, device.IsLogging));
        await worn.UntilAsync(200);
        Assert.Equal((LinkState.Recording, true), (worn.Condition.State, device.IsLogging));
    }
}
