using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using System.Threading.Channels;
using Gateway.Messages;
using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace Gateway.Clinic.Intake;

/// <summary>The MQTT client, with a deadline on every call and an exception for every refusal.</summary>
internal sealed class BrokerLink : IDisposable
{
    /// <summary>Unacknowledged messages that the broker may send ahead. Large batches are what make storing fast.</summary>
    private const ushort MostInFlight = 1000;

    /// <summary>Above <see cref="Screen.MostBytes"/>, since the broker drops a larger packet without a word.</summary>
    private const uint MostPacketBytes = 2 * Screen.MostBytes;

    /// <summary>
    /// With the library's 8 KB, a backlog shuts TCP's window and then trickles in at a few records each 200 ms.
    /// </summary>
    private const int SocketBufferBytes = 4 << 20;

    private const uint SessionKeptS = 30 * 24 * 3600;

    /// <summary>These are retained or asked for again, so at QoS 0 they leave the broker's queue to the records.</summary>
    private static readonly string[] StateTopics =
        [Topics.Response, Topics.Status, Topics.Health, Topics.Sensor("+"), UseTopics.Wear("+"), UseTopics.Today, "assessment/+"];

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly IBrokerAccess _access;
    private readonly TimeSpan _timeout;

    public BrokerLink(ClinicSettings settings, ChannelWriter<MqttApplicationMessageReceivedEventArgs> received)
    {
        (_access, _timeout) = (settings.Broker(), settings.BrokerTimeout);
        _client.ApplicationMessageReceivedAsync += message =>
        {
            message.AutoAcknowledge = false;
            return received.WriteAsync(message).AsTask();
        };
        _client.DisconnectedAsync += _ => Task.FromResult(received.TryComplete(new IOException("the connection was lost")));
    }

    /// <summary>A gateway does a transaction only once, so every attempt needs its own.</summary>
    public static string NewTransaction() => "clinic-" + RandomNumberGenerator.GetHexString(16, lowercase: true);

    public async Task ConnectAsync(string clientId, CancellationToken stop)
    {
        var options = new MqttClientOptions
        {
            ProtocolVersion = MqttProtocolVersion.V500,
            ClientId = clientId,
            CleanSession = false,
            SessionExpiryInterval = SessionKeptS,
            ReceiveMaximum = MostInFlight,
            MaximumPacketSize = MostPacketBytes,
        };
        MqttClientConnectResult answer;
        try
        {
            _access.Complete(options);
            if (options.ChannelOptions is MqttClientTcpOptions tcp) tcp.BufferSize = SocketBufferBytes;
            answer = await InTimeAsync(deadline => _client.ConnectAsync(options, deadline), stop);
        }
        catch (Exception fault) when (!stop.IsCancellationRequested)
        {
            throw new IOException(_access.Explain(fault));
        }

        if (answer.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException($"it refused the connection ({answer.ResultCode})");

        await SubscribeAsync("+", Topics.Record("+"), MqttQualityOfServiceLevel.AtLeastOnce, stop);
        foreach (var topic in StateTopics) await SubscribeAsync("+", topic, MqttQualityOfServiceLevel.AtMostOnce, stop);
    }

    public async Task SubscribeAsync(string gateway, string topic, MqttQualityOfServiceLevel quality, CancellationToken stop)
    {
        var filter = Topics.For(gateway, topic);
        var answer = await InTimeAsync(deadline => _client.SubscribeAsync(filter, quality, deadline), stop);
        if (answer.Items.Any(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2))
            throw new IOException($"it refused a subscription to {filter}");
    }

    public Task UnsubscribeAsync(string gateway, string topic, CancellationToken stop) =>
        InTimeAsync(deadline => _client.UnsubscribeAsync(Topics.For(gateway, topic), deadline), stop);

    /// <summary>Only the gateway's response proves that it has the command, so whoever asks must ask again without one.</summary>
    public Task CommandAsync<T>(string gateway, string name, T request, JsonTypeInfo<T> json, CancellationToken stop)
    {
        var message = new MqttApplicationMessageBuilder()
            .WithTopic(Topics.For(gateway, Topics.Command(name)))
            .WithPayload(JsonSerializer.SerializeToUtf8Bytes(request, json))
            .WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
            .Build();
        return InTimeAsync(deadline => _client.PublishAsync(message, deadline), stop);
    }

    public void Dispose()
    {
        _client.Dispose();
        _access.Dispose();
    }

    private async Task<T> InTimeAsync<T>(Func<CancellationToken, Task<T>> call, CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(_timeout);
        return await call(deadline.Token);
    }
}
