using static System.Buffers.Binary.BinaryPrimitives;

namespace Gateway.Sensors.Polar;

/// <summary>One .REC file: a header with its settings, then frames.</summary>
internal sealed class PolarRecording
{
    private const int SettingsAt = 37, LongestFrameBytes = 2 + 512;

    /// <summary>A recording has no pauses, so a frame this long after the one before has a damaged time.</summary>
    private const double LongestStepS = 3600;

    private readonly List<ReadOnlyMemory<byte>> _frames = [];
    private int _badFrames;

    private PolarRecording(PolarSettings settings) => Settings = settings;

    public PolarSettings Settings { get; }

    public bool IsEmpty => _frames.Count == 0;

    /// <summary>
    /// After <see cref="Read"/>, whether more is amiss than a damaged last frame. That may be something which we do not
    /// understand, and must not be thrown away.
    /// </summary>
    public bool HasUnreadData => _badFrames > 1;

    /// <summary>When its first frame ends, by the sensor's clock.</summary>
    public double FirstS => PolarFrames.TimeOf(_frames[0].Span);

    public double LastS => PolarFrames.TimeOf(_frames[^1].Span);

    /// <summary>Not encrypted, and the format's mark.</summary>
    public static ReadOnlySpan<byte> Start => [0, 0x2B, 0x4C, 0x7C, 0x3D];

    /// <summary>
    /// Null if it is encrypted or no recording. A power cut can end a file anywhere, and what is whole by then is kept.
    /// </summary>
    public static PolarRecording? Parse(ReadOnlyMemory<byte> file)
    {
        if (!file.Span.StartsWith(Start) && !Start.StartsWith(file.Span)) return null;
        var rest = file[Math.Min(SettingsAt, file.Length)..];
        var recording = new PolarRecording(new(Take(ref rest, 1).Span));
        Take(ref rest, 1);

        while (!rest.IsEmpty)
        {
            // Flash that was never written reads as all zeros or all ones.
            var left = rest.Span;
            if (!left.ContainsAnyExcept((byte)0) || !left.ContainsAnyExcept(byte.MaxValue)) break;
            var frame = Take(ref rest, 2);
            if (frame.Length > PolarFrames.HeaderBytes && recording.Follows(frame.Span)) recording._frames.Add(frame);
            else recording._badFrames += left.Length - rest.Length > LongestFrameBytes ? 2 : 1;
        }

        return recording.IsEmpty || recording.Settings.RateHz > 0 ? recording : null;
    }

    /// <summary>The readings of each frame in turn, in a list that is used again.</summary>
    public IEnumerable<List<PolarReading>> Read()
    {
        var (decoder, readings) = (new PolarFrames(Settings), new List<PolarReading>());
        foreach (var frame in _frames)
        {
            readings.Clear();
            if (decoder.Decode(frame.Span, readings)) yield return readings;
            else _badFrames++;
        }
    }

    private bool Follows(ReadOnlySpan<byte> frame) => IsEmpty || PolarFrames.TimeOf(frame) - LastS is > 0 and < LongestStepS;

    /// <summary>Takes a length and that many bytes. If the file ends first, it takes all and returns none.</summary>
    private static ReadOnlyMemory<byte> Take(ref ReadOnlyMemory<byte> rest, int lengthBytes)
    {
        var all = rest;
        rest = default;
        if (all.Length < lengthBytes) return default;
        var end = lengthBytes + (lengthBytes == 1 ? all.Span[0] : ReadUInt16LittleEndian(all.Span));
        if (end > all.Length) return default;
        rest = all[end..];
        return all[lengthBytes..end];
    }
}
