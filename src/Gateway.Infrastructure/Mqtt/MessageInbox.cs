using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Gateway.Infrastructure.Mqtt;

/// <summary>
/// Holds one connection's messages until they are handled, within a limit in bytes. Receive Maximum cannot be that limit:
/// mosquitto 2.0.11 does not keep to it, and the library queues whatever it is sent. So once the inbox is full it takes nothing
/// more, and ends when it has been emptied. What it left out was never acknowledged, and comes again on the next connection.
/// </summary>
internal sealed class MessageInbox<T>(long mostBytes)
{
    /// <summary>The library's objects around a payload.</summary>
    private const int OverheadBytes = 1000;

    private readonly Channel<(T Message, long Bytes)> _waiting = Channel.CreateUnbounded<(T, long)>();
    private long _bytes;

    /// <summary>False if it is left out.</summary>
    public bool TryAdd(T message, long payloadBytes)
    {
        if (Interlocked.Read(ref _bytes) >= mostBytes) End(new InboxOverflowException());
        if (!_waiting.Writer.TryWrite((message, payloadBytes + OverheadBytes))) return false;
        Interlocked.Add(ref _bytes, payloadBytes + OverheadBytes);
        return true;
    }

    /// <summary><see cref="WaitAsync"/> throws the first such reason, once nothing more waits.</summary>
    public void End(Exception reason) => _waiting.Writer.TryComplete(reason);

    public async Task WaitAsync(CancellationToken cancel) => await _waiting.Reader.WaitToReadAsync(cancel);

    public bool TryTake([MaybeNullWhen(false)] out T message)
    {
        var hasOne = _waiting.Reader.TryRead(out var next);
        Interlocked.Add(ref _bytes, -next.Bytes);
        message = next.Message;
        return hasOne;
    }
}

/// <summary>Not a failure: connect again at once for the rest.</summary>
internal sealed class InboxOverflowException() : Exception("the broker sent more messages at once than may wait");
