using Gateway.Motion;

namespace Gateway.Recordings.Loggers;

/// <summary>
/// What the loggers' own files share: blocks of samples on a local clock, of which a damaged one costs only itself. Headers
/// can hold names and birth dates, so no text of a file goes into a message.
/// </summary>
internal abstract class LoggerReader(string path, string formatName) : ISampleReader
{
    // A block that is further than this from its neighbours, while they agree, has a wrong time.
    private const double JumpS = 2;

    // The last block has none to confirm it.
    private const double UnconfirmedJumpS = 600;

    private const int BlocksAhead = 2;

    // Those that wait here, the one given out, and those that a reader holds back.
    private readonly ImuSample[][] _buffers = [[], [], [], [], [], []];
    private readonly List<string> _notes = [];
    private int _nextBuffer;
    private long _damaged, _mistimed;
    private double _zeroS = double.NaN, _endS = double.NaN, _lastS = double.NegativeInfinity;
    private double _readToS = double.NaN, _firstDamagedS, _firstMistimedS, _mistimedS;

    public RecordingFormat Format { get; } = new(formatName) { IsWristLogger = true };
    public Quantities Quantities { get; protected set; } = Quantities.Acceleration;
    public string? Serial { get; protected init; }
    public Side? StatedSide { get; protected init; }
    public bool IsSimulated => false;
    public FileClock Clock => StatedClock with { StartS = _zeroS };
    public IReadOnlyList<string> Notes => _notes;
    public abstract (long ReadBytes, long SizeBytes) Progress { get; }

    protected string Path => path;

    /// <summary>What the header says of the clock.</summary>
    protected FileClock StatedClock { get; init; } = new(ClockKind.Local, 0);

    public IEnumerable<ArraySegment<ImuSample>> Read()
    {
        var waiting = new List<SampleBlock>();
        using var blocks = ReadBlocks().GetEnumerator();
        for (var hasMore = true; ; waiting.RemoveAt(0))
        {
            while (waiting.Count <= BlocksAhead && (hasMore = hasMore && blocks.MoveNext()))
            {
                waiting.Add(blocks.Current);
                _readToS = blocks.Current.EndS;
            }

            if (waiting.Count == 0) break;
            if (IsInPlace(waiting)) yield return Timed(waiting[0]);
            else LeaveOut(waiting[0]);
        }

        NoteLosses();
    }

    public abstract void Dispose();

    /// <summary>In the order of the file, each in a buffer from <see cref="NextBuffer"/>.</summary>
    protected abstract IEnumerable<SampleBlock> ReadBlocks();

    protected ArraySegment<ImuSample> NextBuffer(int samples)
    {
        ref var buffer = ref _buffers[_nextBuffer = (_nextBuffer + 1) % _buffers.Length];
        if (buffer.Length < samples) buffer = new ImuSample[samples];
        return new(buffer, 0, samples);
    }

    protected void CountDamage()
    {
        if (_damaged++ == 0) _firstDamagedS = _readToS;
    }

    protected void Note(string text) => _notes.Add($"{path}: {text}");

    protected void NoteCutShort() => Note("the file is cut short, so the end of the recording is missing.");

    private static string Near(double clockS) =>
        double.IsNaN(clockS) ? "at the start" : $"near {DateTime.UnixEpoch.AddSeconds(clockS):yyyy-MM-dd HH:mm:ss}";

    private bool IsInPlace(List<SampleBlock> waiting)
    {
        var block = waiting[0];
        var (nextS, thirdS) =
            (waiting.Count > 1 ? waiting[1].StartS : double.NaN, waiting.Count > 2 ? waiting[2].StartS : double.NaN);

        // Of a block that was written twice, the later counts.
        if (nextS == block.StartS) return false;
        if (double.IsNaN(_endS))
        {
            bool Contradicts(double startS) => startS < block.StartS - JumpS || startS > block.EndS + 86400;
            return !(Contradicts(nextS) && Contradicts(thirdS));
        }

        var stepS = block.StartS - _endS;
        if (stepS < -(block.EndS - block.StartS) / 2 || stepS > RecordingRows.LongestGapS) return false;
        if (waiting.Count == 1) return stepS < UnconfirmedJumpS;
        return stepS <= JumpS || !(nextS > _endS - JumpS && nextS < block.StartS && !(thirdS > block.EndS + JumpS));
    }

    private ArraySegment<ImuSample> Timed(SampleBlock block)
    {
        if (double.IsNaN(_zeroS)) _zeroS = block.StartS;
        var (startS, periodS) = (block.StartS - _zeroS, block.PeriodS);

        // A block that begins a little early keeps all its samples, and its own end.
        if (startS < _lastS + periodS / 2)
            (startS, periodS) = (_endS - _zeroS, (block.EndS - _endS) / block.Samples.Count);

        var samples = block.Samples.AsSpan();
        for (var i = 0; i < samples.Length; i++) samples[i].TimeS = startS + i * periodS;
        (_lastS, _endS) = (samples[^1].TimeS, block.EndS);
        return block.Samples;
    }

    private void LeaveOut(SampleBlock block)
    {
        if (_mistimed++ == 0) _firstMistimedS = _endS;
        _mistimedS += block.EndS - block.StartS;
    }

    private void NoteLosses()
    {
        if (_damaged > 0)
        {
            Note($"{_damaged} damaged {(_damaged == 1 ? "block was" : "blocks were")} left out, the first "
                + $"{Near(_firstDamagedS)}.");
        }

        if (_mistimed > 0)
        {
            Note($"{_mistimedS:0.#} s of samples were left out, the first {Near(_firstMistimedS)}, because their times repeat, "
                + "run backwards or jump by over 7 days.");
        }
    }
}
