using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using Gateway.Delivery.Mqtt;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Gateway.Pipeline.Commands;
using Gateway.Sensors;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Delivery.Tests;

public sealed class CommandTests : IAsyncLifetime
{
    private readonly TempDirectory _data = new();
    private readonly ConcurrentQueue<string> _done = [];
    private Mosquitto _broker = null!;
    private Subscriber _subscriber = null!;

    public async ValueTask InitializeAsync()
    {
        _broker = await Mosquitto.StartAsync(persistent: true);
        _subscriber =
            await Subscriber.StartAsync(_broker.Port, Home.Topic("response"), "-t", Home.Topic("record/+"), "-c", "-i", "clinic");
    }

    public ValueTask DisposeAsync()
    {
        _subscriber.Dispose();
        _broker.Dispose();
        _data.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Resend_repeats_the_very_same_records_and_says_which()
    {
        await using var home = await StartAsync();
        await home.JournalAsync(50);
        await home.DeliveredAsync();

        var response = await AskAsync("resend", "t1", """ "fromSeq":21,"toSeq":9223372036854775807 """);
        await Eventually.True(() => _subscriber.On("record/use-minute").Count == 80, "the resent records");

        Assert.Equal(("True", "21", "50"), (response.At("ok"), response.At("result.firstSeq"), response.At("result.lastSeq")));
        var records = _subscriber.On("record/use-minute").Select(record => record.GetRawText()).ToList();
        Assert.Equal(records[20..50], records[50..]);
    }

    [Fact]
    public async Task Every_bad_command_is_refused_with_its_reason_and_does_nothing()
    {
        await using var home = await StartAsync();
        await home.JournalAsync(2);
        (string Name, string Payload, string Reason)[] cases =
        [
            ("start", "start now", "JSON object"),
            ("start", "[1]", "JSON object"),
            ("start", """{"transaction":"a","transaction":"b"}""", "each key once"),
            ("start", """{"transaction":"\ud800"}""", "UTF-8"),
            ("start", """{"code":"c","message":"m"}""", "needs a transaction"),
            ("start", """{"transaction":7}""", "needs a transaction"),
            ("start", $$"""{"transaction":"t","code":"c","message":"{{new string('x', MqttCommandHandler.MostBytes)}}"}""",
                "too large"),
            ("start", """{"transaction":"t","code":5}""", "does not fit"),
            ("care-plan", """{"transaction":"t","patient":"p-2","code":"c","message":"m"}""", "another patient"),
            ("receipt", """{"transaction":"t","streams":[null]}""", "does not fit"),
            ("reboot", """{"transaction":"t"}""", "no such command"),
            ("resend", """{"transaction":"t","fromSeq":2,"toSeq":1}""", "at least"),
            ("resend", """{"transaction":"t","fromSeq":3,"toSeq":9}""", "holds only 1 to 2"),
            ("resend", """{"transaction":"t","fromSeq":1,"toSeq":1,"stream":"' OR 1=1"}""", "no such stream"),
        ];

        foreach (var (name, payload, _) in cases) await _broker.PublishAsync(Home.Topic($"command/{name}"), payload);
        await Eventually.True(() => _subscriber.On("response").Count == cases.Length, "every response");

        Assert.All(cases.Zip(_subscriber.On("response")), pair => Assert.Contains(pair.First.Reason, pair.Second.At("error")));
        Assert.Empty(_done);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task On_either_broker_a_huge_or_retained_command_does_nothing_and_the_next_one_works(bool embedded)
    {
        var mqtt =
            embedded ? new MqttSettings { Listen = new(IPAddress.Loopback, 0) } : new MqttSettings { Url = new(_broker.Url) };
        await using var home = await StartAsync(setup => setup with { Settings = new() { Mqtt = mqtt } });
        var (port, topic) = (home.Outbox.BrokerUrl.Port, Home.Topic("command/start"));
        using var subscriber = await Subscriber.StartAsync(port, Home.Topic("response"));

        var huge = _data.Write("huge.json", Request("huge", Fields(new string('x', 1_500_000))));
        using var publisher =
            new ChildProcess("mosquitto_pub", ["-p", $"{port}", "-q", "1", "-t", topic, "-f", huge, "--repeat", "20"]);
        Assert.Equal(0, await publisher.ExitAsync());
        await Mosquitto.PublishAsync(port, topic, Request("kept", Fields("kept")), "-r");
        await Mosquitto.PublishAsync(port, topic, Request("next", Fields("next")));
        await subscriber.WaitForAsync("response", response => response.At("transaction") == "next");

        Assert.Equal(["start next"], _done);
    }

    [Fact]
    public async Task A_transaction_is_carried_out_once_even_across_a_restart()
    {
        for (var run = 0; run < 2; run++)
        {
            await using var home = await StartAsync();
            Assert.Equal("True", (await AskAsync("start", "t1", """ "code":"first","message":"" """)).At("ok"));
            Assert.Equal("True", (await AskAsync("start", "t1", """ "message": "", "code": "first" """)).At("ok"));
            Assert.Contains("already used", (await AskAsync("start", "t1", """ "code":"other","message":"" """)).At("error"));
        }

        Assert.Equal(["start first"], _done);
    }

    [Fact]
    public async Task A_retained_command_is_ignored_when_it_is_sent_and_at_each_return()
    {
        for (var run = 0; run < 2; run++)
        {
            await using var home = await StartAsync();
            if (run == 0) await _broker.PublishAsync(Home.Topic("command/start"), Request("old", Fields("old")), retain: true);
            await AskAsync("start", $"t{run}", Fields("new"));
            if (run == 0) Assert.Contains("Ignored a retained command", home.Log);
        }

        Assert.Equal(["start new", "start new"], _done);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Plans_sent_to_an_offline_gateway_arrive_in_order_but_a_start_has_gone_stale(bool brokerRestarts)
    {
        await (await StartAsync()).DisposeAsync();

        // More than the broker may have in flight, so that the last of them arrive long after the new subscription.
        var plans = Enumerable.Range(0, 30).ToList();
        foreach (var plan in plans)
            await _broker.PublishAsync(Home.Topic("command/care-plan"), Request($"p{plan}", Fields($"{plan}")));
        await _broker.PublishAsync(Home.Topic("command/start"), Request("late", Fields("late")));
        if (brokerRestarts)
        {
            await _broker.StopAsync();
            await _broker.StartAgainAsync();
        }

        await using var home = await StartAsync();
        var refusal = await _subscriber.WaitForAsync("response", response => response.At("transaction") == "late");
        await AskAsync("start", "now", Fields("now"));

        Assert.Contains("stale", refusal.At("error"));
        Assert.Equal([.. plans.Select(plan => $"care-plan {plan}"), "start now"], _done);
    }

    [Fact]
    public async Task More_waiting_commands_than_the_inbox_holds_are_all_carried_out_once_and_in_order()
    {
        await (await StartAsync()).DisposeAsync();
        var plans = Enumerable.Range(0, 300).ToList();
        await _broker.PublishAllAsync(Home.Topic("command/care-plan"),
            plans.Select(plan => Request($"p{plan}", $$""" "code":"{{plan}}","message":"{{new string('x', 30_000)}}" """)));

        await using var home = await StartAsync();
        await _subscriber.WaitForAsync("response", response => response.At("transaction") == "p299");

        Assert.Equal(plans.Select(plan => $"care-plan {plan}"), _done);
    }

    [Fact]
    public async Task A_receipt_outlasts_a_restart_may_go_down_and_confirms_no_record_that_is_still_to_come()
    {
        await using (var home = await StartAsync())
        {
            await home.JournalAsync(5);
            var stream = (await _subscriber.WaitForAsync("record/use-minute")).At("stream");
            Task ConfirmAsync(int seq) =>
                AskAsync("receipt", "t", $$""" "streams":[{"stream":"{{stream}}","clinicSeq":{{seq}}}] """);
            await ConfirmAsync(900);
            await home.JournalAsync(1, from: 5);
            Assert.Equal(1, home.Outbox.Delivery.Undelivered());
            await ConfirmAsync(2);
        }

        await using var again = await Outbox.OpenAsync(Home.Setup(_data.Path, _broker.Port));
        Assert.Equal(4, again.Delivery.Undelivered());
    }

    [Fact]
    public async Task A_flood_is_refused_beyond_its_allowance_which_returns_with_time()
    {
        var time = new FakeTimeProvider(Home.Noon);
        await using var home = await StartAsync(setup => setup with { Clock = new SteadyClock(time) });

        var responses = new List<JsonElement>();
        for (var number = 0; number < MqttCommandHandler.MostAtOnce + 2; number++)
            responses.Add(await AskAsync("start", $"t{number}", Fields("x")));
        time.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal(MqttCommandHandler.MostAtOnce, _done.Count);
        Assert.Contains("Too many", responses[^1].At("error"));
        Assert.Single(home.Log.Split('\n'), line => line.Contains("too fast"));
        Assert.Equal("True", (await AskAsync("start", responses[^1].At("transaction"), Fields("x"))).At("ok"));
    }

    private static string Fields(string code) => $""" "code":"{code}","message":"" """;

    private static string Request(string transaction, string fields) => $$"""{"transaction":"{{transaction}}",{{fields}}}""";

    private async Task<Home> StartAsync(Func<OutboxSetup, OutboxSetup>? change = null)
    {
        var setup = Home.Setup(_data.Path, _broker.Port);
        foreach (var name in new[] { "start", "care-plan" })
        {
            setup.Commands.Register(name, MessageJson.Default.Alert, request =>
            {
                _done.Enqueue($"{name} {request.Code}");
                return CommandOutcome.Done;
            });
        }

        var home = await Home.StartAsync(change?.Invoke(setup) ?? setup);
        await home.ConnectedAsync();
        return home;
    }

    private async Task<JsonElement> AskAsync(string name, string transaction, string fields)
    {
        List<JsonElement> Responses() =>
            [.. _subscriber.On("response").Where(response => response.At("transaction") == transaction)];
        var before = Responses().Count;
        await _broker.PublishAsync(Home.Topic($"command/{name}"), Request(transaction, fields));
        await Eventually.True(() => Responses().Count > before, "the response");
        return Responses()[^1];
    }
}
