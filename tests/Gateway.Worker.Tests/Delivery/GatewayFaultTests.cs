using System.Net.Sockets;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>The real gateway with a failing card, a wrong clock, or an unruly network.</summary>
public sealed class GatewayFaultTests : Trial
{
    [Fact]
    public async Task A_record_whose_sync_fails_is_neither_sent_then_nor_stored_twice()
    {
        await Home.StartAsync(Morning);
        await Home.SendPlanAsync(60);
        Home.Machine.Fail(CardFault.Syncs);
        await Home.PlayUntilJournalIsAsync(JournalStates.Failing);
        var before = Home.Wire.On("record/use-minute").Count;
        await Home.PlayAsync(130);
        await Home.SendPlanAsync(60);
        Assert.Equal(before, Home.Wire.On("record/use-minute").Count);

        Home.Machine.Fail(CardFault.None);
        await Home.PlayUntilJournalIsAsync(JournalStates.Ok);
        await Home.StopAsync();

        var records = await Home.ExportAsync();
        Assert.Equal(records.Count, records.DistinctBy(one => (one.At("kind"), one.At("time"), one.At("data"))).Count());
        Assert.InRange(UseS(records), 130, TrialGateway.RecordingS);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_journal_that_cannot_be_opened_at_the_start_gives_its_plan_and_its_day_when_it_is_back(bool isSync)
    {
        await Home.StartAsync(Morning);
        await Home.SendPlanAsync(90);
        await Home.PlayAsync(70);
        await Home.StopAsync();

        Home.Machine.Fail(isSync ? CardFault.Syncs : CardFault.Reads);
        await Home.StartAsync(Morning.AddHours(1));
        await Home.PlayAsync(10);
        Home.Machine.Fail(CardFault.None);
        await Home.PlayUntilAsync(
            () => Home.Wire.On("use/today").Any(day => day.GetProperty("hours")[9].At("leftUseMinutes") != ""), "the whole day");
        Home.Machine.Step(TimeSpan.FromDays(1));
        await Home.PlayUntilAsync(() => Home.Wire.On("record/use-day").Count > 0, "the day's record");

        Assert.Equal("90", await Home.GoalOnPageAsync());
        var records = await Home.ExportAsync("--to", $"{Morning:yyyy-MM-dd}");
        Assert.Equal(UseS(records), DayUseS(records.Single(record => record.At("kind") == "use-day")));
        Assert.DoesNotContain("[3005]", Home.Process.Output);
    }

    [Fact]
    public async Task A_plan_that_the_disk_refuses_is_refused()
    {
        await Home.StartAsync();
        Assert.Equal("True", (await Home.SendPlanAsync(120)).At("ok"));
        Home.Machine.Fail(CardFault.Full);

        Assert.Equal("False", (await Home.SendPlanAsync(20)).At("ok"));

        await Home.Wire.WaitForAsync("health", health => health.GetRawText().Contains("\"stored\":false"));
    }

    [Fact]
    public async Task A_start_two_years_ahead_deletes_nothing()
    {
        await Home.StartAsync(Morning);
        await Home.PlayAsync(70);
        await Home.StopAsync();
        var before = (await Home.ExportAsync()).ConvertAll(record => record.GetRawText());

        await Home.StartAsync(Morning.AddYears(2));
        await Home.PlayUntilAsync(() => Home.Wire.On("health")[^1].At("disk.usedBytes") != "", "a pass of retention");
        await Home.StopAsync();

        Assert.Equal(before, (await Home.ExportAsync()).Take(before.Count).Select(record => record.GetRawText()));
    }

    [Fact]
    public async Task A_clock_that_is_a_day_ahead_for_a_while_leaves_the_day_whole()
    {
        await Home.StartAsync(Morning);
        await Home.PlayAsync(20);
        Home.Machine.Step(TimeSpan.FromDays(1));
        await Home.PlayUntilAsync(() => Home.Wire.On("record/use-day").Count > 0, "the day to be closed too soon");
        Home.Machine.Step(TimeSpan.FromDays(-1));
        await Home.PlayAsync(150);

        await Home.StopAsync();
        await Home.StartAsync(Morning.AddDays(2));
        await Home.StopAsync();

        var records = await Home.ExportAsync();
        var day = Assert.Single(records, record => record.At("kind") == "use-day");
        Assert.Equal(UseS(records.Where(one => one.GetProperty("time").GetDateTime() < Morning.AddDays(1.5))), DayUseS(day));
        Assert.Equal("2", day.At("data.revision"));
    }

    [Fact]
    public async Task The_pages_today_is_that_of_the_records_while_they_do_not_follow_the_clock()
    {
        await Home.StartAsync(Morning);
        Home.Machine.Step(TimeSpan.FromDays(-1));

        var today = $"{(await Home.PageAsync())["week"]!.AsArray()[^1]!["date"]}";

        // Records follow a step back when their minute ends, which a slow machine may have reached.
        var seen = Home.Wire.On(Topics.LiveUse).Count;
        await Eventually.True(() => Home.Wire.On(Topics.LiveUse).Count > seen + 3, "the seconds around that request");
        Assert.Contains(today, Home.Wire.On(Topics.LiveUse).Select(second => second.At("time")[..10]));
    }

    [Fact]
    public async Task Every_one_of_150_plans_that_waited_at_the_broker_is_answered_in_order()
    {
        await Home.StartAsync();
        await Home.StopAsync();
        var goals = Enumerable.Range(1, 150).ToList();
        await Broker.PublishAllAsync("rehab/v1/home-1/command/care-plan", goals.Select(goal => Home.Plan($"t{goal}", goal)));

        await Home.StartAsync();
        await Home.SendPlanAsync(500);

        Assert.Equal(goals.Select(goal => $"t{goal}"), Home.Wire.On("response").SkipLast(1).Select(one => one.At("transaction")));
    }

    [Fact]
    public async Task Idle_connections_neither_shut_the_page_nor_use_up_descriptors()
    {
        await Home.StartAsync();
        int Descriptors() => Directory.GetFileSystemEntries($"/proc/{Home.Process.Id}/fd").Length;
        await Home.GoalOnPageAsync();
        var before = Descriptors();
        var idle = Enumerable.Range(0, 1000).Select(_ => new TcpClient("127.0.0.1", Home.PagePort)).ToList();
        try
        {
            await Home.GoalOnPageAsync();
            await Eventually.True(() => Descriptors() < before + 100, "the idle connections to be closed");
            await Home.Process.WaitForOutputAsync("holds too many connections");
        }
        finally
        {
            idle.ForEach(client => client.Dispose());
        }
    }

    [Fact]
    public async Task One_flipped_bit_in_the_format_number_is_damage_and_costs_no_record()
    {
        await Home.StartAsync();
        await Home.StopAsync();
        var before = (await Home.ExportAsync()).ConvertAll(record => record.GetRawText());
        var (path, bytes) = (Path.Combine(Home.Data, "journal.db"), File.ReadAllBytes(Path.Combine(Home.Data, "journal.db")));
        bytes[63] ^= 0x10; // The last byte of user_version.
        File.WriteAllBytes(path, bytes);

        await Home.StartAsync();
        await Home.Wire.WaitForAsync("record/alert", alert => alert.At("data.code") == "journal-damaged");

        Assert.NotEmpty(before);
        Assert.Empty(before.Except((await Home.ExportAsync()).Select(record => record.GetRawText())));
    }

    [Fact]
    public async Task The_embedded_broker_hangs_up_on_a_huge_connect_before_reading_it()
    {
        var port = Mosquitto.FreePort();
        Home.Mqtt = new() { ["Listen"] = $"127.0.0.1:{port}" };
        await Home.StartAsync(connects: false);
        using var client = new TcpClient("127.0.0.1", port);
        var (stream, megabyte) = (client.GetStream(), new byte[1 << 20]);

        // A CONNECT that declares 96 MB. All but the last is sent, so that only its size can be the cause.
        await stream.WriteAsync(new byte[] { 0x10, 0x80, 0x80, 0x80, 0x30 });

        await Assert.ThrowsAsync<IOException>(async () =>
        {
            for (var sent = 0; sent < 95; sent++) await stream.WriteAsync(megabyte);
        });
    }

    [Fact]
    public async Task A_broker_without_retained_messages_is_named_as_the_cause()
    {
        using var broker = await Mosquitto.StartAsync("retain_available false");
        Home.Mqtt = new() { ["Url"] = broker.Url };

        await Home.StartAsync(connects: false);
        await Home.Process.WaitForOutputAsync("[3103]");

        Assert.Contains("has no retained messages", Home.Process.Output);
    }
}
