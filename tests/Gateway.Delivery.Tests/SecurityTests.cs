using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;

namespace Gateway.Delivery.Tests;

/// <summary>Against mosquitto with the files in <c>deploy/mosquitto</c>, changed only in their folder and ports.</summary>
public sealed class SecurityTests : IDisposable
{
    private const string Password = "correct horse";

    private readonly TempDirectory _folder = new();
    private readonly ClinicAuthority _authority;
    private int _certificatePort;

    public SecurityTests()
    {
        _authority = new ClinicAuthority(_folder, "ca");
        _authority.Issue("broker", "localhost");
    }

    public void Dispose()
    {
        _authority.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_password_or_a_client_certificate_gets_records_to_the_clinic_over_TLS(bool byCertificate)
    {
        using var broker = await StartBrokerAsync();
        using var clinic = await Subscriber.StartAsync(broker.Port, options: Login("clinic"));
        var mqtt = byCertificate ? ByCertificate(_authority) : ByPassword(broker);
        Assert.True((await DeliveryChecks.BrokerAsync(mqtt, Home.GatewayId, default)).Ok);

        await using var home = await Home.StartAsync(Home.Setup(_folder.PathOf("data"), mqtt));
        await home.JournalAsync(1);

        Assert.Equal("p-1", (await clinic.WaitForAsync("record/use-minute")).At("patient"));
    }

    [Theory]
    [InlineData("wrong CA", "not signed by a trusted CA")]
    [InlineData("no CA", "not signed by a trusted CA")]
    [InlineData("wrong host name", "not for the host name localhost")]
    [InlineData("expired", "its certificate expired on")]
    [InlineData("not yet valid", "is not valid until")]
    [InlineData("bad password", "refused the user name or password")]
    [InlineData("own certificate expired", "our own certificate expired on")]
    [InlineData("own certificate from another CA", "client certificate")]
    [InlineData("plain text to a TLS port", "mqtts://")]
    public async Task A_fault_in_the_credentials_fails_closed_and_names_its_cause(string fault, string cause)
    {
        using var stranger = new ClinicAuthority(_folder, "stranger");
        if (fault == "wrong host name") _authority.Issue("broker", "elsewhere.example.org");
        if (fault is "expired" or "not yet valid")
            _authority.Issue("broker", "localhost", startsInDays: fault == "expired" ? -40 : 2);
        using var broker = await StartBrokerAsync();
        var mqtt = fault switch
        {
            "wrong CA" => ByPassword(broker) with { CaFile = stranger.File },
            "no CA" => ByPassword(broker) with { CaFile = null },
            "bad password" => ByPassword(broker) with { PasswordFile = _folder.Write("wrong", "wrong horse") },
            "own certificate expired" => ByCertificate(_authority, startsInDays: -40),
            "own certificate from another CA" => ByCertificate(stranger),
            "plain text to a TLS port" => new MqttSettings { Url = new(broker.Url) },
            _ => ByPassword(broker),
        };

        await using var home = await Home.StartAsync(Home.Setup(_folder.PathOf("data"), mqtt));
        await home.JournalAsync(1);
        await home.LoggedAsync(cause);
        var finding = await DeliveryChecks.BrokerAsync(mqtt, Home.GatewayId, default);

        Assert.Equal((false, 1), (home.Outbox.IsConnected, home.Outbox.Backlog));
        Assert.DoesNotContain("New client connected", broker.Log);
        Assert.False(finding.Ok);
        Assert.Contains(cause, $"{finding.Text} {finding.Fix}");
        Assert.DoesNotContain("horse", $"{home.Log} {finding} {mqtt}");
    }

    [Fact]
    public async Task A_corrected_password_is_picked_up_without_a_restart()
    {
        using var broker = await StartBrokerAsync();
        var mqtt = ByPassword(broker) with { PasswordFile = _folder.Write("changing", "last year's") };
        await using var home = await Home.StartAsync(Home.Setup(_folder.PathOf("data"), mqtt));
        await home.LoggedAsync("user name or password");

        _folder.Write("changing", Password);

        await home.ConnectedAsync();
    }

    [Fact]
    public async Task One_gateway_can_neither_read_nor_write_anothers_topics_nor_take_its_session()
    {
        using var broker = await StartBrokerAsync();
        using var observer = await Subscriber.StartAsync(broker.Port, options: Login("observer"));
        await using var home = await Home.StartAsync(Home.Setup(_folder.PathOf("data"), ByPassword(broker)));
        await home.ConnectedAsync();

        foreach (var topic in new[] { "record/alert", "status", "command/resend" })
        {
            Assert.Contains(
                "Not authorized", await Mosquitto.PublishAsync(broker.Port, Home.Topic(topic), "{}", Login("home-2")));
        }

        Assert.Contains(
            "Not authorized", await Mosquitto.PublishAsync(broker.Port, Home.Topic("record/alert"), "{}", Login("clinic")));

        using var neighbour = await Subscriber.StartAsync(broker.Port, "#", [.. Login("home-2"), "-i", Home.GatewayId]);
        await home.JournalAsync(1);
        await Mosquitto.PublishAsync(broker.Port, Home.Topic("command/resend"), "{}", Login("clinic"));
        await observer.WaitForAsync("response");
        await observer.WaitForAsync("record/use-minute");
        await Mosquitto.PublishAsync(broker.Port, Topics.For("home-2", "command/own"), "{}", Login("clinic"));
        await neighbour.WaitForAsync("command/own");

        Assert.Single(neighbour.Messages);
        Assert.Equal(["online"], observer.On("status").Select(status => status.At("state")));
        Assert.False((await DeliveryChecks.BrokerAsync(ByPassword(broker), "home-2", default)).Ok);
    }

    [Theory]
    [InlineData("clinic")]
    [InlineData("observer")]
    public async Task An_account_that_is_no_gateway_cannot_pose_as_one(string user)
    {
        using var broker = await StartBrokerAsync();

        var outcome = await Mosquitto.PublishAsync(broker.Port, Topics.For(user, "status"), "{}", Login(user));

        Assert.Contains("Not authorized", outcome);
    }

    [Fact]
    public async Task A_check_leaves_the_commands_that_wait_for_the_gateway()
    {
        using var broker = await StartBrokerAsync();
        using var observer = await Subscriber.StartAsync(broker.Port, options: Login("observer"));
        var setup = Home.Setup(_folder.PathOf("data"), ByPassword(broker));
        await using (var earlier = await Home.StartAsync(setup)) await earlier.ConnectedAsync();
        await Mosquitto.PublishAsync(
            broker.Port, Home.Topic("command/care-plan"), """{"transaction":"waiting"}""", Login("clinic"));

        Assert.True((await DeliveryChecks.BrokerAsync(setup.Settings.Mqtt, Home.GatewayId, default)).Ok);
        await using var home = await Home.StartAsync(setup);

        Assert.Equal("waiting", (await observer.WaitForAsync("response")).At("transaction"));
    }

    private string[] Login(string user) => ["--cafile", _authority.File, "-u", user, "-P", Password];

    private MqttSettings ByPassword(Mosquitto broker) => new()
    {
        Url = new($"mqtts://localhost:{broker.Port}"),
        CaFile = _authority.File,
        Username = Home.GatewayId,
        PasswordFile = _folder.Write("password", Password + "\n"),
    };

    private MqttSettings ByCertificate(ClinicAuthority issuer, int startsInDays = -1)
    {
        var (certificate, key) = issuer.Issue("gateway", Home.GatewayId, startsInDays);
        return new()
        {
            Url = new($"mqtts://localhost:{_certificatePort}"),
            CaFile = _authority.File,
            CertificateFile = certificate,
            KeyFile = key,
        };
    }

    private async Task<Mosquitto> StartBrokerAsync()
    {
        static string Shipped(string name) => File.ReadAllText(Repository.PathOf($"deploy/mosquitto/{name}"));
        _folder.Write("rehab.acl", Shipped("rehab.acl"));
        var users = new[] { Home.GatewayId, "home-2", "clinic", "observer" };
        var passwords = _folder.Write("passwords", string.Concat(users.Select(user => $"{user}:{Password}\n")));
        using (var hashing = new ChildProcess(Needs.Program("mosquitto_passwd"), ["-U", passwords]))
            Assert.Equal(0, await hashing.ExitAsync());

        return await Mosquitto.StartAsync(
            broker => $"persistence_location {broker.Directory}/\n{Shipped("rehab-certificates.conf")}{Shipped("rehab.conf")}"
            .Replace("/etc/mosquitto/rehab", _folder.Path)
            .Replace("listener 8883", $"listener {broker.Port} 127.0.0.1")
            .Replace("listener 8884", $"listener {_certificatePort = Mosquitto.FreePort()} 127.0.0.1"));
    }
}
