using System.Threading.Channels;

namespace Gateway.Delivery.Mqtt;

/// <summary>
/// Passes live messages on at once. They never wait for the disk or an acknowledgement, nor for a link to return.
/// </summary>
internal sealed class LiveSender
{
    private const int MostWaiting = 256;

    private volatile Channel<(string Topic, byte[] Json)>? _waiting;
    private long _dropped;

    /// <summary>Messages that a slow link could not carry.</summary>
    public long Dropped => Interlocked.Read(ref _dropped);

    public void Add(string topic, byte[] json) => _waiting?.Writer.TryWrite((topic, json));

    public async Task RunAsync(PublisherSession session, CancellationToken cancel)
    {
        _waiting = Channel.CreateBounded<(string, byte[])>(
            new BoundedChannelOptions(MostWaiting) { FullMode = BoundedChannelFullMode.DropOldest, SingleReader = true },
            _ => Interlocked.Increment(ref _dropped));
        try
        {
            await foreach (var (topic, json) in _waiting.Reader.ReadAllAsync(cancel))
            {
                if (session.CanCarry(topic, json)) await session.SendLiveAsync(topic, json, cancel);
                else Interlocked.Increment(ref _dropped);
            }
        }
        finally
        {
            _waiting = null;
        }
    }
}
