namespace Gateway.Recordings;

/// <summary>A stream that can only be read forwards, unless a subclass says more.</summary>
internal abstract class ReadOnlyStream : Stream
{
    public override bool CanRead => true;
    public override bool CanSeek => false;
    public override bool CanWrite => false;
    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => Seek(value, SeekOrigin.Begin);
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override void Flush()
    {
    }
}

/// <summary>A file that seems to end once an allowance of bytes has been read from it. It does not close the file.</summary>
internal sealed class MeteredStream(FileStream file, long allowedBytes) : ReadOnlyStream
{
    public long AllowedBytes { get; set; } = allowedBytes;

    /// <summary>Safe to ask from any thread.</summary>
    public long ReadBytes { get; private set; }

    public override bool CanSeek => true;
    public override long Length => file.Length;
    public override long Position => file.Position;

    public override int Read(Span<byte> buffer)
    {
        var read = file.Read(buffer[..(int)Math.Min(buffer.Length, AllowedBytes - ReadBytes)]);
        ReadBytes += read;
        return read;
    }

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);
}
