using System.Threading.Channels;
using Gateway.Messages;
using MQTTnet;

namespace Gateway.Pipeline.Delivery.Mqtt;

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

    public async Task SubscribeAsync(Session session, CancellationToken cancel)
    {
        var filter = Topics.Command("+");
        _hasAsked = true;
        var outcome = await _connection.SubscribeAsync(session.Whole(filter), HasSubscriptionIds ? _subscriptionId : 0, cancel);
        if (outcome > MqttClientSubscribeResultCode.GrantedQoS2) session.Refused(filter, outcome.ToString());
        _isSubscribed = true;
    }

    public async Task RunAsync(Session session, CommandClerk clerk, CancellationToken cancel)
    {
        var prefix = session.Whole(Topics.Command(""));
        await foreach (var (delivery, hasWaited) in _waiting.Reader.ReadAllAsync(cancel))
        {
            var message = delivery.ApplicationMessage;
            if (message.Retain)
            {
                clerk.NoteRetained();
            }
            else if (message.Topic.StartsWith(prefix, StringComparison.Ordinal))
            {
                var response = await clerk.AnswerAsync(message.Topic[prefix.Length..], message.Payload, hasWaited);
                await session.SendAsync(Topics.Response, response, retain: false, cancel);
            }

            await delivery.AcknowledgeAsync(cancel);
        }
    }

    private bool HasWaited(MqttApplicationMessage message) => !_hasAsked
        || (HasSubscriptionIds ? message.SubscriptionIdentifiers?.Contains(_subscriptionId) != true : !_isSubscribed);
}
