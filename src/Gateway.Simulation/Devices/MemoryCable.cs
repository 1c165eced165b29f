using System.Threading.Channels;

namespace Gateway.Simulation.Devices;

/// <summary>One end of a serial cable in memory. As on a real one, what nobody reads in time is lost.</summary>
internal sealed class MemoryCable : Stream
{
    private const int MostWritesUnread = 256;

    private readonly Channel<byte[]> _incoming, _outgoing;
    private ReadOnlyMemory<byte> _unread;

    private MemoryCable(Channel<byte[]> incoming, Channel<byte[]> outgoing) => (_incoming, _outgoing) = (incoming, outgoing);

    public override bool CanRead => true;

    public override bool CanWrite => true;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    /// <summary>Both ends of a new cable. Disposing one ends the other's reading.</summary>
    public static (Stream Host, Stream Device) Create()
    {
        var options = new BoundedChannelOptions(MostWritesUnread) { FullMode = BoundedChannelFullMode.DropOldest };
        var (up, down) = (Channel.CreateBounded<byte[]>(options), Channel.CreateBounded<byte[]>(options));
        return (new MemoryCable(up, down), new MemoryCable(down, up));
    }

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        while (_unread.IsEmpty && await _incoming.Reader.WaitToReadAsync(cancellationToken))
        {
            if (_incoming.Reader.TryRead(out var bytes)) _unread = bytes;
        }

        var count = Math.Min(buffer.Length, _unread.Length);
        _unread[..count].CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        _outgoing.Writer.TryWrite(buffer.ToArray());
        return ValueTask.CompletedTask;
    }

    public override int Read(byte[] buffer, int offset, int count) =>
        ReadAsync(buffer.AsMemory(offset, count)).AsTask().GetAwaiter().GetResult();

    public override void Write(byte[] buffer, int offset, int count) =>
        _outgoing.Writer.TryWrite(buffer[offset..(offset + count)]);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _outgoing.Writer.TryComplete();
        base.Dispose(disposing);
    }
}
