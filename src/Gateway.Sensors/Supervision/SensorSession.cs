using System.Runtime.InteropServices;
using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Supervision;

/// <summary>What a connection has delivered so far.</summary>
internal readonly record struct Tally(double TimeS, long Samples, long LostSamples, long SkippedBytes);

/// <summary>One connection's way from bytes to timed samples, and the means for its driver to await answers.</summary>
internal sealed class SensorSession
{
    /// <summary>Waking the listener costs more than decoding does, so notifications are passed on a few at a time.</summary>
    private const double BatchS = 0.09;

    private const int BatchSamples = 64, MostFirstBytes = 2048;

    private readonly Lock _gate = new();
    private readonly List<ImuSample> _timed = [];
    private readonly SteadyClock _clock;
    private readonly ISensorListener _listener;
    private readonly TaskCompletionSource _firstSample = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private ISampleClock? _sampleClock;
    private Question? _question;
    private long _samples, _lostEarlier;
    private double _passedOnS;
    private bool _isClosed, _isBetweenStreams;

    public SensorSession(SampleRates rates, double lastTimeS, SteadyClock clock, LinkSettings settings, ISensorListener listener)
    {
        (Rates, LastTimeS, _clock, Settings, _listener) = (rates, lastTimeS, clock, settings, listener);
        Output = new Decoded { OnReply = TakeReply };
    }

    public SampleRates Rates { get; }

    public LinkSettings Settings { get; }

    public SteadyClock Clock => _clock;

    /// <summary>The sensor is configured to log, whether or not this connection is the one to fetch its log.</summary>
    public bool IsMeantToLog { get; init; }

    /// <summary>The log that a driver found on a sensor which it only streams.</summary>
    public LogCondition? FoundLog { get; set; }

    /// <summary>The sensor is logging and cannot stream as well, so no samples are to be expected.</summary>
    public bool IsOnlyLogging { get; set; }

    /// <summary>For the driver's decoder to fill.</summary>
    public Decoded Output { get; }

    /// <summary>The start of what a port sent before any sample, to tell which product it is instead.</summary>
    public List<byte> FirstBytes { get; } = [];

    /// <summary>What the driver knows that would explain a low rate, and the fix.</summary>
    public string? LowRateCause { get; set; }

    public Task FirstSample => _firstSample.Task;

    /// <summary>When the bytes being decoded arrived.</summary>
    public double ArrivalS { get; private set; }

    public double LastSampleArrivalS { get; private set; } = double.NegativeInfinity;

    /// <summary>The time given to the latest sample.</summary>
    public double LastTimeS { get; private set; }

    /// <summary>Whether loss is counted by the sensor's clock or counter, and not guessed from its rate.</summary>
    public bool CountsLoss => _sampleClock is SensorClock;

    /// <summary>A handler for a link, which runs the decoder and passes its samples on.</summary>
    public BytesHandler Through(BytesHandler decode) => bytes =>
    {
        lock (_gate)
        {
            if (_isClosed) return;
            ArrivalS = _clock.NowS;
            if (_samples == 0 && FirstBytes.Count < MostFirstBytes) FirstBytes.AddRange(bytes);
            decode(bytes);
            if (_isBetweenStreams) Output.Samples.Clear();
            if (Output.Samples.Count > 0) TimeSamples();
        }
    };

    /// <summary>Changes the decoder's state while no bytes are in it.</summary>
    public void BetweenArrivals(Action change)
    {
        lock (_gate) change();
    }

    /// <summary>Sends a command and returns the first reply that begins as given; null if none comes in time.</summary>
    public async Task<byte[]?> AskAsync(Func<Task> send, byte[] replyStart, CancellationToken cancel)
    {
        var question = new Question(replyStart, new(TaskCreationOptions.RunContinuationsAsynchronously));
        BetweenArrivals(() => _question = question);
        await send();
        return await WaitAsync(question.Reply.Task, Settings.Reply, cancel) ? await question.Reply.Task : null;
    }

    /// <summary>Whether the task ended within the time.</summary>
    public async Task<bool> WaitAsync(Task task, TimeSpan time, CancellationToken cancel)
    {
        await task.WaitAsync(time, _clock.Time, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();
        return task.IsCompleted;
    }

    public Task DelayAsync(TimeSpan time, CancellationToken cancel) => Task.Delay(time, _clock.Time, cancel);

    public Task PauseAsync(CancellationToken cancel) => DelayAsync(Settings.CommandPause, cancel);

    public Tally Count()
    {
        lock (_gate)
        {
            var lost = Output.LostSamples ?? _lostEarlier + (_sampleClock?.LostSamples ?? 0);
            return new(LastSampleArrivalS, _samples, lost, Output.SkippedBytes);
        }
    }

    public void BeginStream() => BetweenArrivals(() => _isBetweenStreams = false);

    /// <summary>Passes samples over until <see cref="BeginStream"/>. The pause is no loss.</summary>
    public void EndStream()
    {
        lock (_gate)
        {
            Flush();
            (_lostEarlier, _sampleClock, _isBetweenStreams) = (_lostEarlier + (_sampleClock?.LostSamples ?? 0), null, true);
        }
    }

    /// <summary>Passes on the samples that are held back.</summary>
    public void Flush()
    {
        lock (_gate)
        {
            _sampleClock?.Flush(_timed);
            PassOn();
        }
    }

    public void Close()
    {
        BetweenArrivals(() => _isClosed = true);
        Flush();
    }

    private void TimeSamples()
    {
        var samples = CollectionsMarshal.AsSpan(Output.Samples);
        Rates.ConfirmedHz = Output.RateHz;
        _sampleClock ??= double.IsFinite(samples[0].TimeS)
            ? new SensorClock(Rates, LastTimeS)
            : new ArrivalClock(Rates, LastTimeS);
        _sampleClock.Add(samples, ArrivalS - Output.HeldBackS, Output.IsOneBehind, _timed);
        (_samples, LastSampleArrivalS) = (_samples + samples.Length, ArrivalS);
        Output.Samples.Clear();
        _firstSample.TrySetResult();
        if (ArrivalS - _passedOnS >= BatchS || _timed.Count >= BatchSamples || _clock.UntilUrgentS == 0) PassOn();
    }

    private void PassOn()
    {
        if (_timed.Count == 0) return;
        (LastTimeS, _passedOnS) = (_timed[^1].TimeS, ArrivalS);
        _listener.OnSamples(CollectionsMarshal.AsSpan(_timed));
        _timed.Clear();
    }

    private void TakeReply(ReadOnlySpan<byte> reply)
    {
        if (_question is null || !reply.StartsWith(_question.ReplyStart)) return;
        _question.Reply.SetResult(reply.ToArray());
        _question = null;
    }

    private sealed record Question(byte[] ReplyStart, TaskCompletionSource<byte[]> Reply);
}
