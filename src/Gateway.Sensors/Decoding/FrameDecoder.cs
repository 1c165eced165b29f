namespace Gateway.Sensors.Decoding;

/// <summary>Finds frames in a stream of bytes, wherever the stream was cut into pieces, in a buffer of fixed size.</summary>
/// <param name="output">Where samples and counts go.</param>
/// <param name="longestLookBytes">The most bytes that <see cref="TakeFrame"/> may need before it decides.</param>
internal abstract class FrameDecoder(Decoded output, int longestLookBytes)
{
    protected const int NeedMore = 0, Noise = -1;

    private readonly byte[] _buffer = new byte[longestLookBytes + 1024];
    private int _length;

    protected Decoded Output => output;

    /// <summary>The bytes that are not yet decided on.</summary>
    protected ReadOnlySpan<byte> Pending => _buffer.AsSpan(0, _length);

    public void Push(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, _buffer.Length - _length);
            bytes[..count].CopyTo(_buffer.AsSpan(_length));
            bytes = bytes[count..];
            _length += count;
            TakeFrames();
        }
    }

    /// <summary>Takes the frame at the start and returns its length; or <see cref="NeedMore"/>, or <see cref="Noise"/>.</summary>
    protected abstract int TakeFrame(ReadOnlySpan<byte> bytes);

    protected void ClearPending() => _length = 0;

    private void TakeFrames()
    {
        var rest = Pending;
        while (!rest.IsEmpty && TakeFrame(rest) is var taken and not NeedMore)
        {
            if (taken == Noise) output.SkippedBytes++;
            rest = rest[Math.Max(taken, 1)..];
        }

        rest.CopyTo(_buffer);
        _length = rest.Length;
    }
}
