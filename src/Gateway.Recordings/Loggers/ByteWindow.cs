namespace Gateway.Recordings.Loggers;

/// <summary>A view of the next bytes of a stream, for a reader that has to look ahead before it goes on.</summary>
internal sealed class ByteWindow(Stream stream)
{
    private readonly byte[] _buffer = new byte[1 << 18];
    private int _start, _end;
    private bool _hasEnded;

    /// <summary>The stream could not be unpacked to its end.</summary>
    public bool IsBroken { get; private set; }

    /// <summary>At least so many bytes, up to 128 KiB, or all that are left. They last until the next look.</summary>
    public ReadOnlySpan<byte> Look(int leastBytes)
    {
        if (_end - _start < leastBytes && !_hasEnded) Fill(leastBytes);
        return _buffer.AsSpan(_start.._end);
    }

    public void Skip(int bytes) => _start += bytes;

    private void Fill(int leastBytes)
    {
        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        (_start, _end) = (0, _end - _start);
        try
        {
            while (_end < leastBytes && !_hasEnded)
            {
                // In small steps, since a read that fails gives nothing of what it had unpacked.
                var read = stream.Read(_buffer.AsSpan(_end, 1 << 14));
                (_end, _hasEnded) = (_end + read, read == 0);
            }
        }
        catch (Exception fault) when (ZipInput.IsDamage(fault))
        {
            (IsBroken, _hasEnded) = (true, true);
        }
    }
}
