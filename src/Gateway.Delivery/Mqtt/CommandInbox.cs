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

    /// <summary>Some thousands of ordinary commands.</summary>
    private const int MostWaitingBytes = 4_000_000;

    private readonly MessageInbox<Waiting> _waiting = new(MostWaitingBytes);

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
            var message = delivery.ApplicationMessage;
            var isTooLarge = message.Payload.Length > MqttCommandHandler.MostBytes;

            // One that is too large is dealt with here, so that only its refusal need wait.
            var waiting = isTooLarge
                ? new Waiting(message.Topic, message.Retain) { Refusal = MqttCommandHandler.RefuseTooLarge(message) }
                : new Waiting(message.Topic, message.Retain) { Delivery = delivery, HasWaited = HasWaited(message) };
            delivery.AutoAcknowledge = _waiting.TryAdd(waiting, isTooLarge ? 0 : message.Payload.Length) && isTooLarge;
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
        while (true)
        {
            await _waiting.WaitAsync(cancel);
            if (!_waiting.TryTake(out var next)) continue;
            if (next.IsRetained)
            {
                commands.NoteRetained();
            }
            else if (next.Topic.StartsWith(prefix, StringComparison.Ordinal))
            {
                var response = next.Refusal ?? await commands.AnswerAsync(
                    next.Topic[prefix.Length..], next.Delivery!.ApplicationMessage.Payload, next.HasWaited);
                await session.SendAsync(Topics.Response, response, retain: false, cancel);
            }

            if (next.Delivery is { } delivery) await delivery.AcknowledgeAsync(cancel);
        }
    }

    private bool HasWaited(MqttApplicationMessage message) => !_hasAsked
        || (HasSubscriptionIds ? message.SubscriptionIdentifiers?.Contains(_subscriptionId) != true : !_isSubscribed);

    /// <summary>It has a delivery or a refusal.</summary>
    private sealed record Waiting(string Topic, bool IsRetained)
    {
        public MqttApplicationMessageReceivedEventArgs? Delivery { get; init; }

        public bool HasWaited { get; init; }

        public byte[]? Refusal { get; init; }
    }
}
