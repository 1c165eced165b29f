using Gateway.Pipeline.Delivery.Storage;

namespace Gateway.Pipeline.Delivery.Mqtt;

/// <summary>Sends retained messages in order, and the latest on each topic again after a reconnection.</summary>
internal sealed class RetainedSender(RetainedTopics topics)
{
    private const int MostWaiting = 64;

    private readonly Lock _gate = new();
    private readonly Dictionary<string, byte[]> _latest = [];
    private readonly Doorbell _doorbell = new();
    private Queue<KeyValuePair<string, byte[]>> _waiting = [];
    private bool _isSending;

    public bool IsIdle
    {
        get
        {
            lock (_gate) return _waiting.Count == 0 && !_isSending;
        }
    }

    public void Add(string topic, byte[] json)
    {
        topics.Note(topic);
        lock (_gate)
        {
            _latest[topic] = json;
            if (_waiting.Count < MostWaiting) _waiting.Enqueue(new(topic, json));
            else _waiting = new(_latest);
        }

        _doorbell.Ring();
    }

    public async Task RunAsync(Session session, CancellationToken cancel)
    {
        await ClearFormerPatientsAsync(session, cancel);
        lock (_gate) _waiting = new(_latest);
        while (true)
        {
            while (Next() is var (topic, json)) await session.SendAsync(topic, json, retain: true, cancel);
            await _doorbell.WaitAsync(cancel);
        }
    }

    /// <summary>
    /// An empty retained message deletes the topic. One that the present patient already has is simply replaced.
    /// </summary>
    private async Task ClearFormerPatientsAsync(Session session, CancellationToken cancel)
    {
        if (topics.OfFormerPatients() is not [_, ..] former) return;
        lock (_gate) former.RemoveAll(_latest.ContainsKey);
        foreach (var topic in former) await session.SendAsync(topic, [], retain: true, cancel);
        topics.ForgetFormerPatients();
    }

    private KeyValuePair<string, byte[]>? Next()
    {
        lock (_gate) return (_isSending = _waiting.TryDequeue(out var next)) ? next : null;
    }
}
