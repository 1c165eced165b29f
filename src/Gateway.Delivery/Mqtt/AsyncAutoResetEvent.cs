using System.Threading.Channels;

namespace Gateway.Delivery.Mqtt;

/// <summary>Wakes one waiting loop. Signals while it is busy count as one.</summary>
internal sealed class AsyncAutoResetEvent
{
    private readonly Channel<bool> _signal = Channel.CreateBounded<bool>(1);

    public void Set() => _signal.Writer.TryWrite(true);

    public async Task WaitAsync(CancellationToken cancel) => await _signal.Reader.ReadAsync(cancel);
}
