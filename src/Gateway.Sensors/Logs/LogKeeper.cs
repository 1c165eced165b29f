using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Logs;

/// <summary>
/// What a driver needs to fetch one site's log: the state that outlives connections, and the way from samples on the sensor's
/// clock to durable pieces on ours.
/// </summary>
internal sealed class LogKeeper
{
    public const string MemoryFull = "Its memory is full. Leave it near the gateway until its log has been fetched.";

    private const int PieceSamples = LogPiece.MostSamples / 2;

    /// <summary>A sensor holds its newest samples back until they fill a page or a record.</summary>
    private const double HeldBackS = 30;

    /// <summary>A sample that would have been taken this long after now is not from the run that it claims.</summary>
    private const double MostAheadS = 10;

    private readonly SensorSetup _setup;
    private readonly ILogStore _store;
    private readonly SteadyClock _clock;
    private readonly ILogger _logger;
    private readonly ImuSample[] _piece = new ImuSample[PieceSamples];
    private byte[] _saved = [];
    private int _count;
    private bool _isSure, _hasWarnedOfUnsure;
    private double _latestSureS;
    private double? _downloadedFraction;

    public LogKeeper(SensorSetup setup, double rateHz, ILogStore store, SteadyClock clock, ILogger logger)
    {
        (_setup, RateHz, _store, _clock, _logger) = (setup, rateHz, store, clock, logger);
        State = Load();
        if (setup.Bluetooth is not null) Meet(null);
    }

    public LogState State { get; private set; }

    /// <summary>The rate to log at. A driver corrects it if the product has only another.</summary>
    public double RateHz { get; set; }

    public TimeSpan FetchEvery => _setup.FetchEvery;

    /// <summary>Why the sensor is not logging, or what of its log cannot be fetched; and what to do.</summary>
    public string? Problem { get; set; }

    public bool IsStreamWanted => _store.IsStreamWanted;

    public bool CanTellTime => _store.UtcNowS is not null;

    /// <summary>Whether a download should stop for now.</summary>
    public Func<bool> MustYield { get; set; } = () => false;

    /// <summary>Called as a download gets on.</summary>
    public Action Progressed { get; set; } = () => { };

    public long StoredSamples { get; private set; }

    public LogCondition Condition => new()
    {
        IsRecording = State.IsRecording,
        MemoryUsedFraction = State.MemoryUsedFraction,
        DownloadedFraction = _downloadedFraction,
        FetchedUntil = State.FetchedUntil,
    };

    /// <summary>Another unit's clock has nothing to do with the last one's.</summary>
    public void Meet(string? serialNumber)
    {
        var sensorId = _setup.Bluetooth?.ToUpperInvariant() ?? serialNumber ?? _setup.Serial!;
        if (sensorId != State.SensorId) State = new LogState { SensorId = sensorId };
    }

    /// <summary>Seconds of UTC at a time on the steady clock; null while the gateway does not trust its clock.</summary>
    public double? UtcAt(double steadyS) => _store.UtcNowS - (_clock.NowS - steadyS);

    public void Tie(long runId, ClockReading reading)
    {
        if (UtcAt(reading.SteadyS) is { } utcS) State.Clock.Tie(runId, new(reading.SensorS, utcS));
    }

    public void NoteMemory(double used, double capacity) =>
        State.MemoryUsedFraction = capacity > 0 ? Math.Round(Math.Clamp(used / capacity, 0, 1), 3) : null;

    public void NoteProgress(double done, double total)
    {
        _downloadedFraction = Math.Floor(100 * Math.Clamp(done / Math.Max(total, 1), 0, 1)) / 100;
        Progressed();
    }

    /// <summary>Notes that everything which the sensor could give at a time is stored.</summary>
    public void NoteFetched(double? utcS)
    {
        if (utcS is not null) State.FetchedUntil = DateTimeOffset.FromUnixTimeSeconds((long)(utcS - HeldBackS));
        _hasWarnedOfUnsure = false;
    }

    /// <summary>Drops what was added but not stored; the sensor still has it.</summary>
    public void EndDownload() => (_count, _downloadedFraction) = (0, null);

    /// <summary>Adds a sample that is timed by a run of the sensor's clock; null if there is no telling which.</summary>
    public async ValueTask AddAsync(long? runId, ImuSample sample, CancellationToken cancel)
    {
        var (utcS, isSure) = State.Clock.ToUtc(runId, sample.TimeS);
        if (utcS > _latestSureS) _latestSureS = _store.UtcNowS + MostAheadS ?? _latestSureS;
        isSure &= utcS <= _latestSureS;
        if (_count == PieceSamples || (_count > 0 && (isSure != _isSure || utcS <= _piece[_count - 1].TimeS)))
            await StoreAsync(cancel);
        (_piece[_count++], _isSure) = (sample with { TimeS = utcS }, isSure);
    }

    /// <summary>Completes once all that was added is durable.</summary>
    public async Task StoreAsync(CancellationToken cancel)
    {
        if (_count == 0) return;
        await _store.StoreAsync(new LogPiece(State.SensorId, RateHz, _piece.AsMemory(0, _count), _isSure), cancel);
        if (!_isSure && !_hasWarnedOfUnsure) SensorLog.TimeUnsure(_logger, _setup.Site.Name());
        _hasWarnedOfUnsure |= !_isSure;
        (StoredSamples, _count) = (StoredSamples + _count, 0);
    }

    /// <summary>Completes once the state is durable.</summary>
    public async Task SaveAsync(CancellationToken cancel)
    {
        var bytes = State.ToBytes();
        if (bytes.AsSpan().SequenceEqual(_saved)) return;
        await _store.SaveStateAsync(bytes, cancel);
        _saved = bytes;
    }

    /// <summary>A state that cannot be read costs only the times of earlier runs, and must not stop the logging.</summary>
    private LogState Load()
    {
        try
        {
            if (_store.LoadState() is not { } bytes) return new();
            if (LogState.Parse(_saved = bytes) is { } state) return state;
        }
        catch (Exception cause) when (cause is IOException or UnauthorizedAccessException)
        {
        }

        SensorLog.StateLost(_logger, _setup.Site.Name());
        return new();
    }
}
