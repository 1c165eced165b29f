using System.Net;
using System.Net.Sockets;
using Gateway.Delivery.Mqtt;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Delivery.Tests;

public sealed class PublishingTests : IDisposable
{
    private static readonly MqttSettings _embedded = new() { Listen = new(IPAddress.Loopback, 0) };

    private readonly TempDirectory _data = new();

    public void Dispose() => _data.Dispose();

    private static Result Message(ResultKind kind, string topic, int number = 0) =>
        new(kind, topic, "", System.Text.Encoding.UTF8.GetBytes($$"""{"number":{{number}}}"""));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Each_kind_of_result_arrives_as_promised_and_a_stop_says_offline(bool embedded)
    {
        using var broker = await Mosquitto.StartAsync();
        await using var home =
            await Home.StartAsync(embedded ? Home.Setup(_data.Path, _embedded) : Home.Setup(_data.Path, broker.Port));
        using var subscriber = await Subscriber.StartAsync(home.Outbox.BrokerUrl.Port);
        await home.ConnectedAsync();

        home.Outbox.Add(Message(ResultKind.Live, "live/use"));
        home.Outbox.Add(Message(ResultKind.Retained, "sensor/sternum"));
        home.Outbox.Add(Home.Minute(0));
        await subscriber.WaitForAsync("health", health => health.At("lastSeq") == "1" && health.At("backlog") == "0");
        home.Outbox.Add(Home.Minute(1));
        await home.DisposeAsync();
        await subscriber.WaitForAsync("status", status => status.At("state") == "offline");

        (int, bool) Manner(string topic) =>
            subscriber.Messages.Where(one => one.Topic == Home.Topic(topic)).Select(one => (one.Qos, one.Retained)).Last();
        Assert.Equal((0, false), Manner("live/use"));
        Assert.Equal((1, false), Manner("record/use-minute"));
        Assert.All(["status", "health", "sensor/sternum"], topic => Assert.Equal((1, true), Manner(topic)));
        Assert.Equal(["online", "offline"], subscriber.On("status").Select(status => status.At("state")));

        var stream = subscriber.On("health")[^1].At("stream");
        Assert.Equal(
            $$$"""{"stream":"{{{stream}}}","seq":2,"kind":"use-minute","patient":"p-1","""
            + """ "time":"2026-03-02T12:01:00Z","data":{"minute":1,"note":""}}""".Trim(),
            subscriber.On("record/use-minute")[^1].GetRawText());
        Assert.Equal("2", subscriber.On("health")[^1].At("lastSeq"));
        Assert.DoesNotContain("Warning", home.Log);
    }

    [Fact]
    public async Task A_backlog_drains_in_order_while_live_messages_pass_it()
    {
        using var broker = await Mosquitto.StartAsync("max_queued_messages 0");
        using var link = new FaultyLink(broker.Port) { LosesMessages = true };
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        await using var home = await Home.StartAsync(
            Home.Setup(_data.Path, new MqttSettings { Url = new($"mqtt://127.0.0.1:{link.Port}"), RecordsPerSecond = 500 }));
        await home.JournalAsync(1000);
        await Eventually.True(() => home.Outbox.Backlog == 1000, "the backlog");

        link.CutAndRestore();
        await home.ConnectedAsync();
        home.Outbox.Add(Message(ResultKind.Live, "live/use"));
        await subscriber.WaitForAsync("record/use-minute", record => Home.Seq(record) == 1000);

        Assert.Equal(Enumerable.Range(1, 1000).Select(seq => (long)seq), subscriber.On("record/use-minute").Select(Home.Seq));
        Assert.Contains(
            subscriber.Messages.SkipWhile(one => one.Topic != Home.Topic("live/use")), one => one.Topic.Contains("record/"));
    }

    [Fact]
    public async Task A_record_whose_acknowledgement_is_withheld_is_sent_again_unchanged()
    {
        using var broker = await Mosquitto.StartAsync();
        using var link = new FaultyLink(broker.Port);
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        await using var home = await Home.StartAsync(
            Home.Setup(
                _data.Path, new MqttSettings { Url = new($"mqtt://127.0.0.1:{link.Port}"), Timeout = TimeSpan.FromSeconds(3) }));
        await home.ConnectedAsync();

        link.LosesAnswers = true;
        await home.JournalAsync(1);
        await subscriber.WaitForAsync("record/use-minute");
        await home.LoggedAsync("did not answer in time");
        await subscriber.WaitForAsync("status", status => status.At("state") == "lost");
        Assert.Equal(1, home.Outbox.Backlog);

        link.CutAndRestore();
        await home.DeliveredAsync();
        await Eventually.True(() => subscriber.On("record/use-minute").Count >= 2, "the record again");
        Assert.Single(subscriber.On("record/use-minute").Select(record => record.GetRawText()).Distinct());
    }

    [Fact]
    public async Task A_broker_that_forgot_everything_gets_the_retained_topics_again()
    {
        using var broker = await Mosquitto.StartAsync();
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, broker.Port));
        await home.ConnectedAsync();
        broker.Stop();
        await home.LoggedAsync("refused");
        for (var number = 1; number <= 100; number++) home.Outbox.Add(Message(ResultKind.Retained, "sensor/sternum", number));

        await broker.StartAgainAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);

        Assert.Equal("100", (await subscriber.WaitForAsync("sensor/sternum")).At("number"));
        await subscriber.WaitForAsync("status", status => status.At("state") == "online");
        Assert.Single(home.Log.Split('\n'), line => line.Contains("refused"));
    }

    [Fact]
    public async Task The_retained_topics_of_a_sensor_that_has_left_the_configuration_are_cleared()
    {
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        await using (var before = await Home.StartAsync(Home.Setup(_data.Path, broker.Port)))
        {
            foreach (var topic in new[] { "sensor/wrist-left", "wear/wrist-left", "use/today", "sensor/sternum", "wear/sternum" })
                before.Outbox.Add(Message(ResultKind.Retained, topic));
            await subscriber.WaitForAsync("wear/sternum");
        }

        var time = new FakeTimeProvider(Home.Noon);
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, broker.Port) with { Clock = new(time) });
        home.Outbox.Add(Message(ResultKind.Retained, "sensor/wrist-left"));
        time.Advance(TimeSpan.FromSeconds(30));

        IEnumerable<string> Cleared() => subscriber.Messages.Where(one => one.Payload == "").Select(one => one.Topic);
        await Eventually.True(() => Cleared().Contains(Home.Topic("wear/sternum")), "the clearing");
        Assert.Equal([Home.Topic("sensor/sternum"), Home.Topic("wear/sternum")], Cleared());
    }

    [Fact]
    public void An_address_that_the_machine_does_not_have_yet_is_no_bad_configuration() => Assert.IsType<IOException>(
        EmbeddedBroker.CannotListen(_embedded.Listen, new SocketException((int)SocketError.AddressNotAvailable)));

    [Fact]
    public async Task A_record_that_the_broker_refuses_stays_in_the_backlog()
    {
        var rules = _data.Write("acl", "topic readwrite #\ntopic deny rehab/v1/+/record/#\n");
        using var broker = await Mosquitto.StartAsync($"acl_file {rules}");
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, broker.Port));

        await home.JournalAsync(3);
        await home.LoggedAsync("refuses rehab/v1/home-1/record/use-minute: NotAuthorized");

        Assert.Equal(3, home.Outbox.Backlog);
        Assert.True(home.Outbox.IsConnected);
    }

    [Fact]
    public async Task A_record_beyond_the_brokers_size_limit_raises_an_alert_holds_nothing_back_and_goes_when_it_can()
    {
        using var broker = await Mosquitto.StartAsync("max_packet_size 2000");
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, broker.Port));

        await home.JournalAsync(3, note: minute => new string('x', minute == 1 ? 3000 : 1));
        await subscriber.WaitForAsync("record/use-minute", record => Home.Seq(record) == 3);

        Assert.Equal([1, 3], subscriber.On("record/use-minute").Select(Home.Seq));
        Assert.Contains("Record 2 is larger than the broker's limit", home.Log);
        Assert.Equal("record-too-large", (await subscriber.WaitForAsync("record/alert")).At("data.code"));
        await home.DeliveredAsync();
        Assert.NotEqual(0, home.Outbox.Delivery.Undelivered());

        await home.DisposeAsync();
        using var larger = await Mosquitto.StartAsync();
        using var later = await Subscriber.StartAsync(larger.Port);
        await using var again = await Home.StartAsync(Home.Setup(_data.Path, larger.Port));
        await later.WaitForAsync("record/use-minute", record => Home.Seq(record) == 2);
        await Eventually.True(() => again.Outbox.Delivery.Undelivered() == 0, "all to be delivered");
    }

    [Fact]
    public async Task What_was_delivered_is_not_sent_again_after_a_restart()
    {
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        for (var run = 0; run < 2; run++)
        {
            await using var home = await Home.StartAsync(Home.Setup(_data.Path, broker.Port));
            await home.JournalAsync(2, from: 2 * run);
            await home.DeliveredAsync();
        }

        await subscriber.WaitForAsync("record/use-minute", record => Home.Seq(record) == 4);
        Assert.Equal([1, 2, 3, 4], subscriber.On("record/use-minute").Select(Home.Seq));
    }

    [Theory]
    [InlineData("mqttv31")]
    [InlineData("mqttv311")]
    [InlineData("mqttv5")]
    public async Task The_embedded_broker_serves_a_plain_mosquitto_sub_of_any_protocol_version(string version)
    {
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, _embedded));

        using var subscriber = new ChildProcess(
            Needs.Program("mosquitto_sub"), ["-p", $"{home.Outbox.BrokerUrl.Port}", "-V", version, "-t", "#", "-C", "2"]);

        Assert.Equal(0, await subscriber.ExitAsync());
        Assert.Contains("online", subscriber.Output);
    }

    [Fact]
    public async Task The_embedded_broker_gives_an_old_client_an_id_only_for_a_clean_session()
    {
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, _embedded));

        Assert.Equal(0, (await ConnectAsync(home, "", flags: 0x02))[3]);
        await Assert.ThrowsAnyAsync<IOException>(() => ConnectAsync(home, "", flags: 0));
    }

    [Fact]
    public async Task The_embedded_broker_keeps_the_sessions_of_only_the_latest_clients_to_leave()
    {
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, _embedded));
        for (var client = 0; client < 40; client++) await ConnectAsync(home, $"c{client}", flags: 0);

        Assert.Equal(1, (await ConnectAsync(home, "c39", flags: 0))[2]);
        Assert.Equal(0, (await ConnectAsync(home, "c0", flags: 0))[2]);
    }

    /// <summary>Connects with MQTT 3.1.1 and leaves. Returns the CONNACK: its third byte says that a session was there.</summary>
    private static async Task<byte[]> ConnectAsync(Home home, string id, byte flags)
    {
        using var client = new TcpClient("127.0.0.1", home.Outbox.BrokerUrl.Port);
        var (stream, answer) = (client.GetStream(), new byte[4]);
        byte[] connect = [0x10, (byte)(12 + id.Length), 0, 4, .. "MQTT"u8, 4, flags, 0, 60, 0, (byte)id.Length];
        await stream.WriteAsync((byte[])[.. connect, .. System.Text.Encoding.ASCII.GetBytes(id)]);
        await stream.ReadExactlyAsync(answer);
        await stream.WriteAsync(new byte[] { 0xE0, 0 });
        await stream.CopyToAsync(Stream.Null);
        return answer;
    }

    [Fact]
    public async Task A_taken_port_is_refused_with_the_fix_and_leaves_the_directory_free()
    {
        using var broker = await Mosquitto.StartAsync();
        var taken = Home.Setup(_data.Path, new MqttSettings { Listen = new(IPAddress.Loopback, broker.Port) });

        var fault = await Assert.ThrowsAsync<BadInputException>(() => Outbox.OpenAsync(taken));

        Assert.Contains($"127.0.0.1:{broker.Port} is already in use", fault.Message);
        Assert.Contains("Mqtt:Url", fault.Message);
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, _embedded));
    }

    [Fact]
    public async Task Two_embedded_brokers_cannot_share_a_port_but_one_can_follow_another_at_once()
    {
        var mqtt = new MqttSettings { Listen = new(IPAddress.Loopback, Mosquitto.FreePort()) };
        for (var run = 0; run < 2; run++)
        {
            await using var home = await Home.StartAsync(Home.Setup(_data.Path, mqtt));
            using var subscriber = await Subscriber.StartAsync(mqtt.Listen.Port);
            await Assert.ThrowsAsync<BadInputException>(() => Outbox.OpenAsync(Home.Setup(_data.PathOf("other"), mqtt)));
            await home.DisposeAsync();
        }
    }

    [Fact]
    public async Task The_embedded_broker_asks_for_its_password_and_lets_nobody_speak_for_the_gateway()
    {
        var mqtt = _embedded with { Username = "nurse", PasswordFile = _data.Write("password", "open sesame\r\n") };
        await using var home = await Home.StartAsync(Home.Setup(_data.Path, mqtt));
        var (port, login) = (home.Outbox.BrokerUrl.Port, new[] { "-u", "nurse", "-P", "open sesame" });
        using var subscriber = await Subscriber.StartAsync(port, options: login);
        await home.ConnectedAsync();

        Assert.Contains("Bad User Name or Password", await Mosquitto.PublishAsync(port, Home.Topic("command/x"), "{}"));
        Assert.Contains(
            "Bad User", await Mosquitto.PublishAsync(port, Home.Topic("command/x"), "{}", "-u", "nurse", "-P", "wrong"));
        Assert.Contains("Bad User", await Mosquitto.PublishAsync(port, "x", "{}", [.. login, "-i", "rehab-gateway-home-1"]));
        Assert.Contains("Not authorized", await Mosquitto.PublishAsync(port, Home.Topic("record/alert"), "{}", login));
        await Mosquitto.PublishAsync(port, Home.Topic("command/resend"), """{"transaction":"t"}""", login);

        Assert.Equal("t", (await subscriber.WaitForAsync(Topics.Response)).At("transaction"));
        Assert.Empty(subscriber.On("record/alert"));
        Assert.DoesNotContain("sesame", home.Log);
    }
}
