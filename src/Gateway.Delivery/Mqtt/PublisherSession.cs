using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Microsoft.Extensions.Logging;
using MQTTnet.Protocol;

namespace Gateway.Delivery.Mqtt;

/// <summary>An open connection as the senders see it: one gateway's topics, by their short names.</summary>
internal sealed class PublisherSession(BrokerConnection connection, string gatewayId, LogThrottle refusals, ILogger log)
{
    public BrokerConnection Connection => connection;

    public string Whole(string topic) => Topics.For(gatewayId, topic);

    public bool CanCarry(string topic, byte[] json) => connection.CanCarry(Whole(topic), json);

    public Task SendLiveAsync(string topic, byte[] json, CancellationToken cancel) =>
        connection.PublishAsync(Whole(topic), json, MqttQualityOfServiceLevel.AtMostOnce, retain: false, cancel);

    /// <summary>Sends at QoS 1. False if the broker refuses it.</summary>
    public async Task<bool> SendAsync(string topic, byte[] json, bool retain, CancellationToken cancel)
    {
        if (!CanCarry(topic, json)) return Refused(topic, "too large");
        var result = await connection.PublishAsync(Whole(topic), json, MqttQualityOfServiceLevel.AtLeastOnce, retain, cancel);
        return result.IsSuccess || Refused(topic, result.ReasonCode.ToString());
    }

    /// <summary>Deletes the retained topics of another gateway id.</summary>
    public async Task ClearAsync(string formerId, IEnumerable<string> topics, CancellationToken cancel)
    {
        foreach (var topic in topics)
        {
            var result = await connection.PublishAsync(
                Topics.For(formerId, topic), [], MqttQualityOfServiceLevel.AtLeastOnce, retain: true, cancel);
            if (result.IsSuccess) continue;
            log.FormerTopicsRemain(Topics.For(formerId, "#"));
            return;
        }
    }

    public bool Refused(string topic, string reason)
    {
        if (refusals.Begins()) log.TopicRefused(Whole(topic), reason);
        return false;
    }
}
