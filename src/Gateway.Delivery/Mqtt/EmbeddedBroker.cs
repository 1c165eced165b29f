using System.Net;
using System.Net.Sockets;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Gateway.Motion;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace Gateway.Delivery.Mqtt;

/// <summary>
/// The broker that a gateway runs when it is given none. Others may read and send commands, but not speak for it.
/// </summary>
internal sealed class EmbeddedBroker : IAsyncDisposable
{
    /// <summary>For each subscriber. Beyond this its oldest are dropped, and it must ask for them again.</summary>
    private const int MostQueuedMessages = 2000;

    /// <summary>Sessions that are kept for clients who have left.</summary>
    private const int MostAbsentSessions = 16;

    private readonly OutboxSetup _setup;
    private readonly ILogger _log;
    private readonly MqttServerOptions _options = new() { MaxPendingMessagesPerClient = MostQueuedMessages };
    private readonly LimitedTcpAdapter _listener;
    private readonly MqttServer _server;
    private readonly byte[] _ownPassword = Guid.NewGuid().ToByteArray();
    private readonly byte[]? _password;
    private readonly LogThrottle _refusals;

    private EmbeddedBroker(OutboxSetup setup, ILogger log)
    {
        (_setup, _log, _refusals) = (setup, log, new LogThrottle(setup.Clock));
        using (var secrets = MqttSecrets.Load(setup.Settings.Mqtt)) _password = secrets.Password;

        _listener = new(setup.Settings.Mqtt.Listen);
        _options.EnablePersistentSessions = true;
        _options.KeepAliveOptions.MonitorInterval = TimeSpan.FromSeconds(5);

        _server = new MqttServerFactory().CreateMqttServer(_options, [_listener]);
        _server.ValidatingConnectionAsync += Admit;
        _server.ClientConnectedAsync += _ => DropAbandonedSessionsAsync();
        _server.InterceptingPublishAsync += GuardTopics;
    }

    /// <summary>How to reach it from this machine.</summary>
    public Uri Url
    {
        get
        {
            var address = _setup.Settings.Mqtt.Listen.Address;
            if (address.Equals(IPAddress.Any)) address = IPAddress.Loopback;
            if (address.Equals(IPAddress.IPv6Any)) address = IPAddress.IPv6Loopback;
            return new($"mqtt://{new IPEndPoint(address, _listener.Port)}");
        }
    }

    /// <summary>Known only inside this process. It is how the broker knows its gateway.</summary>
    public MqttClientCredentials OwnCredentials => new(_setup.ClientId, _ownPassword);

    public static async Task<EmbeddedBroker> StartAsync(OutboxSetup setup, ILogger log)
    {
        var (broker, listen) = (new EmbeddedBroker(setup, log), setup.Settings.Mqtt.Listen);
        try
        {
            await broker._server.StartAsync();
        }
        catch (SocketException fault)
        {
            broker._server.Dispose();
            throw CannotListen(listen, fault);
        }

        log.BrokerListening(listen.Address, broker.Url.Port);
        return broker;
    }

    /// <summary>An address may only be late, as before Wi-Fi is up. That is no bad input, so systemd tries again.</summary>
    public static Exception CannotListen(IPEndPoint listen, SocketException fault) => fault.SocketErrorCode switch
    {
        SocketError.AddressNotAvailable => new IOException(
            $"Mqtt:Listen: this machine does not have the address {listen.Address} just now. "
            + $"Use 0.0.0.0:{listen.Port}, which works before the network is up.", fault),
        SocketError.AddressAlreadyInUse => new BadInputException(
            $"Mqtt:Listen: {listen} is already in use, perhaps by mosquitto or another gateway. To publish to that broker, "
            + $"set Mqtt:Url to mqtt://127.0.0.1:{listen.Port}; otherwise give Mqtt:Listen another port.", fault),
        _ => new BadInputException(
            $"Mqtt:Listen: the embedded broker cannot listen on {listen} ({fault.Message}). Use a port above 1023.", fault),
    };

    public async ValueTask DisposeAsync()
    {
        // The last messages are acknowledged when they are queued for subscribers, not when they are sent.
        for (var tries = 0; tries < 20 && await HasQueuedMessagesAsync(); tries++) await Task.Delay(25);
        await Task.Delay(25);
        await _server.StopAsync(new MqttServerStopOptions());
        _server.Dispose();
    }

    private async Task<bool> HasQueuedMessagesAsync() =>
        (await _server.GetClientsAsync()).Any(client => client.Session.PendingApplicationMessagesCount > 0);

    private Task Admit(ValidatingConnectionEventArgs client)
    {
        if (string.IsNullOrEmpty(client.ClientId)) AssignId(client);
        bool Knows(byte[] password) => CryptographicOperations.FixedTimeEquals(client.RawPassword, password);
        var isAdmitted = client.ClientId == _setup.ClientId
            ? Knows(_ownPassword)
            : _password is null || (Knows(_password) && client.UserName == _setup.Settings.Mqtt.Username);
        if (isAdmitted) return Task.CompletedTask;

        client.ReasonCode = MqttConnectReasonCode.BadUserNameOrPassword;
        if (_refusals.Begins()) _log.ClientRefused(client.RemoteEndPoint);
        return Task.CompletedTask;
    }

    /// <summary>A client may leave its id to the broker, as mosquitto_sub does. The library only allows that in MQTT 5.</summary>
    private static void AssignId(ValidatingConnectionEventArgs client)
    {
        var id = Guid.NewGuid().ToString("N");
        if (client.ProtocolVersion == MqttProtocolVersion.V500) client.AssignedClientIdentifier = id;
        else ConnectPacketOf(client).ClientId = id;
    }

    /// <summary>The library looks at a session's age only when its own client returns. Only a connection can add one.</summary>
    private async Task DropAbandonedSessionsAsync()
    {
        var present = (await _server.GetClientsAsync()).Select(client => client.Id).Append(_setup.ClientId).ToHashSet();
        var absent = (await _server.GetSessionsAsync())
            .Where(session => !present.Contains(session.Id) && session.DisconnectedTimestamp is not null)
            .OrderByDescending(session => session.DisconnectedTimestamp);
        foreach (var (rank, session) in absent.Index())
        {
            var awayS = (DateTime.UtcNow - session.DisconnectedTimestamp)?.TotalSeconds;
            if (rank >= MostAbsentSessions || (session.ExpiryInterval > 0 && awayS > session.ExpiryInterval))
                await session.DeleteAsync();
        }
    }

    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "_connectPacket")]
    private static extern ref MqttConnectPacket ConnectPacketOf(ValidatingConnectionEventArgs client);

    private Task GuardTopics(InterceptingPublishEventArgs publish)
    {
        if (publish.ClientId != _setup.ClientId
            && Topics.TrySplit(publish.ApplicationMessage.Topic, out var gatewayId, out var topic)
            && gatewayId == _setup.GatewayId
            && !topic.StartsWith(Topics.Command(""), StringComparison.Ordinal))
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
        }

        return Task.CompletedTask;
    }
}
