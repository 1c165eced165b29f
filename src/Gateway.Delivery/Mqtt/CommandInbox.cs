using System.Threading.Channels;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using MQTTnet;
using MQTTnet.Packets;
using MQTTnet.Protocol;

namespace Gateway.Delivery.Mqtt;

/// <summary>
/// Takes commands from one connection, one at a time, and acknowledges each only after answering it, so that the broker
/// sends again what a crash interrupts.
/// </summary>
internal sealed class CommandInbox
{
    /// <summary>What the broker is told it may have in flight to the gateway.</summary>
    public const ushort MostUnacknowledged = 16;

    private const int MostWaiting = 64;

    private readonly Channel<(MqttApplicationMessageReceivedEventArgs Delivery, bool HasWaited)> _waiting =
        Channel.CreateBounded<(MqttApplicationMessageReceivedEventArgs, bool)>(MostWaiting);

    // A broker labels a message with the subscription that matched when it was published. Subscribing anew with a fresh id
    // on each connection so tells the commands that waited from those sent since, with no need for anyone's clock.
    private readonly uint _subscriptionId = (uint)Random.Shared.Next(1, 268_435_455);
    private readonly BrokerConnection _connection;
    private volatile bool _hasAsked, _isSubscribed;

    /// <summary>Made before connecting, since commands that waited arrive at once.</summary>
    public CommandInbox(BrokerConnection connection)
    {
        _connection = connection;
        connection.OnMessage(delivery =>
        {
            // Only a flood that ignores the limit in flight can fill the queue. Those are acknowledged, and go unanswered.
            delivery.AutoAcknowledge = false;
            if (!_waiting.Writer.TryWrite((delivery, HasWaited(delivery.ApplicationMessage)))) delivery.AutoAcknowledge = true;
        });
    }

    private bool HasSubscriptionIds => _connection.Terms.SubscriptionIdentifiersAvailable;

    public async Task SubscribeAsync(PublisherSession session, CancellationToken cancel)
    {
        var filter = Topics.Command("+");
        _hasAsked = true;

        // Retained messages are not asked for, and any that come anyway keep their flag.
        var subscription = new MqttTopicFilter
        {
            Topic = session.Whole(filter),
            QualityOfServiceLevel = MqttQualityOfServiceLevel.AtLeastOnce,
            RetainAsPublished = true,
            RetainHandling = MqttRetainHandling.DoNotSendOnSubscribe,
        };
        var outcome = await _connection.SubscribeAsync(subscription, HasSubscriptionIds ? _subscriptionId : 0, cancel);
        if (outcome > MqttClientSubscribeResultCode.GrantedQoS2) session.Refused(filter, outcome.ToString());
        _isSubscribed = true;
    }

    public async Task RunAsync(PublisherSession session, MqttCommandHandler commands, CancellationToken cancel)
    {
        var prefix = session.Whole(Topics.Command(""));
        await foreach (var (delivery, hasWaited) in _waiting.Reader.ReadAllAsync(cancel))
        {
            var message = delivery.ApplicationMessage;
            if (message.Retain)
            {
                commands.NoteRetained();
            }
            else if (message.Topic.StartsWith(prefix, StringComparison.Ordinal))
            {
                var response = await commands.AnswerAsync(message.Topic[prefix.Length..], message.Payload, hasWaited);
                await session.SendAsync(Topics.Response, response, retain: false, cancel);
            }

            await delivery.AcknowledgeAsync(cancel);
        }
    }

    private bool HasWaited(MqttApplicationMessage message) => !_hasAsked
        || (HasSubscriptionIds ? message.SubscriptionIdentifiers?.Contains(_subscriptionId) != true : !_isSubscribed);
}
