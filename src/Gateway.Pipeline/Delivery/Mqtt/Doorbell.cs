using System.Threading.Channels;

namespace Gateway.Pipeline.Delivery.Mqtt;

/// <summary>Wakes one waiting loop. Rings while it is busy count as one.</summary>
internal sealed class Doorbell
{
    private readonly Channel<bool> _rings = Channel.CreateBounded<bool>(1);

    public void Ring() => _rings.Writer.TryWrite(true);

    public async Task WaitAsync(CancellationToken cancel) => await _rings.Reader.ReadAsync(cancel);
}
