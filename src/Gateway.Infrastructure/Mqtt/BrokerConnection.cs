using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>One connection to a broker, with a deadline on every call. It is never reopened.</summary>
internal sealed class BrokerConnection(MqttSettings settings) : IDisposable
{
    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly TaskCompletionSource<LinkException> _closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly BrokerAccess _access = new(settings);

    /// <summary>The broker's limits and features.</summary>
    public MqttClientConnectResult Terms { get; private set; } = new();

    /// <summary>Ends, with the reason, when the connection does.</summary>
    public Task<LinkException> Closed => _closed.Task;

    /// <summary>Null leaves the library's 8 KB.</summary>
    public int? SocketBufferBytes { get; init; }

    /// <summary><paramref name="receive"/> must not wait: the library would queue what comes meanwhile, without limit.</summary>
    public void OnMessage(Action<MqttApplicationMessageReceivedEventArgs> receive) =>
        _client.ApplicationMessageReceivedAsync += message =>
        {
            receive(message);
            return Task.CompletedTask;
        };

    /// <summary>Adds the address, TLS and credentials to <paramref name="options"/>, and connects.</summary>
    /// <exception cref="LinkException">For any failure.</exception>
    public async Task OpenAsync(Uri url, MqttClientOptions options, CancellationToken cancel)
    {
        _client.DisconnectedAsync += ending => Task.FromResult(_closed.TrySetResult(LinkException.Closed(ending.Reason)));
        try
        {
            _access.Complete(options, url);
            if (SocketBufferBytes is { } bytes) ((MqttClientTcpOptions)options.ChannelOptions).BufferSize = bytes;
            Terms = await WithDeadline(deadline => _client.ConnectAsync(options, deadline), cancel);
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            throw _access.Explain(fault);
        }

        if (Terms.ResultCode != MqttClientConnectResultCode.Success) throw LinkException.Refused(Terms.ResultCode);
    }

    /// <summary>At QoS 1 this ends with the broker's acknowledgement, which may be a refusal.</summary>
    /// <remarks>The broker drops a message that has waited <paramref name="expiryS"/>; 0 is never.</remarks>
    public Task<MqttClientPublishResult> PublishAsync(
        string topic, byte[] json, MqttQualityOfServiceLevel quality, bool retain, CancellationToken cancel, uint expiryS = 0)
    {
        var message = new MqttApplicationMessage
        {
            Topic = topic,
            PayloadSegment = json,
            QualityOfServiceLevel = quality,
            Retain = retain,
            MessageExpiryInterval = expiryS,
        };
        return WithDeadline(deadline => _client.PublishAsync(message, deadline), cancel);
    }

    /// <summary>Whether the broker's size limit lets a message through. It answers a larger one by hanging up.</summary>
    public bool CanCarry(string topic, byte[] json) => Terms.MaximumPacketSize is not (> 0 and var most)
        || topic.Length + json.Length + 16 <= most;

    /// <summary>A <paramref name="subscriptionId"/> of 0 is none.</summary>
    public async Task<MqttClientSubscribeResultCode> SubscribeAsync(
        MqttTopicFilter filter, uint subscriptionId, CancellationToken cancel)
    {
        var options = new MqttClientSubscribeOptions { SubscriptionIdentifier = subscriptionId, TopicFilters = [filter] };
        return (await WithDeadline(deadline => _client.SubscribeAsync(options, deadline), cancel)).Items.First().ResultCode;
    }

    public Task UnsubscribeAsync(string filter, CancellationToken cancel) =>
        WithDeadline(deadline => _client.UnsubscribeAsync(filter, deadline), cancel);

    /// <summary>Says goodbye, so that the broker does not publish the will. Disposal alone is a lost connection.</summary>
    public Task CloseAsync(CancellationToken cancel) => _client.DisconnectAsync(new MqttClientDisconnectOptions(), cancel);

    public void Dispose()
    {
        _client.Dispose();
        _access.Dispose();
    }

    private async Task<T> WithDeadline<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancel)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(settings.Timeout);
        return await call(deadline.Token);
    }
}
