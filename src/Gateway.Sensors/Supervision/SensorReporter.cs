using Gateway.Motion;
using Gateway.Sensors.Logs;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Supervision;

/// <summary>Tells the listener and the log how one sensor is doing, across connections, warning once an episode.</summary>
internal sealed class SensorReporter(Site site, ISensorListener listener, LogKeeper? log, ILogger logger)
{
    /// <summary>Shares of the configured rate below which a stream is called slow, and above which it is well again.</summary>
    private const double SlowRate = 0.75, RecoveredRate = 0.85;

    private const int LowBatteryPercent = 15, ChargedPercent = 30;

    /// <summary>A failed attempt or two is everyday Bluetooth, and not worth a warning.</summary>
    private const int QuietFailures = 2;

    /// <summary>A logging sensor at the edge of its range fails more often than that, and loses nothing by it.</summary>
    private const int QuietFailuresWhileLogging = 20;

    private readonly string _site = site.Name();
    private SensorCondition _condition = new(LinkState.Connecting);
    private Tally _earlier;
    private FaultKind? _warnedOf;
    private string? _product, _logProblem;
    private int _failuresInReach;
    private bool _hasStreamed, _isSlow, _isBatteryLow, _isKnownToLog;

    public void Connecting() => listener.OnCondition(_condition = _condition with
    {
        State = log?.State.IsRecording == true ? LinkState.Away : LinkState.Connecting,
        Log = log?.Condition,
    });

    public void Streaming(SensorSession session, RateMeter meter)
    {
        if (!_hasStreamed || _warnedOf is not null) SensorLog.Streaming(logger, _site);
        Heard(session);
        var tally = session.Count();
        Tell(new SensorCondition(LinkState.Streaming)
        {
            Problem = RateProblem(session, meter),
            BatteryPercent = session.Output.BatteryPercent ?? _condition.BatteryPercent,
            MeasuredRateHz = meter.RateHz,
            LossFraction = meter.LossFraction,
            LostSamples = _earlier.LostSamples + tally.LostSamples,
            SkippedBytes = _earlier.SkippedBytes + tally.SkippedBytes,
            Log = log?.Condition ?? session.FoundLog,
        });
    }

    /// <summary>The sensor is in reach and does not stream. It is logging, unless the problem says why not.</summary>
    public void Recording(SensorSession session, string? problem)
    {
        var condition = log?.Condition ?? session.FoundLog!;
        if (condition.IsRecording && (!_isKnownToLog || _warnedOf is not null)) SensorLog.Recording(logger, _site);
        if (problem is not null && problem != _logProblem) SensorLog.LogProblem(logger, _site, problem);
        (_isKnownToLog, _logProblem) = (condition.IsRecording, problem);
        Heard(session);
        Tell(new SensorCondition(condition.IsRecording ? LinkState.Recording : LinkState.NoSignal)
        {
            Problem = problem,
            BatteryPercent = session.Output.BatteryPercent ?? _condition.BatteryPercent,
            LostSamples = _condition.LostSamples,
            SkippedBytes = _condition.SkippedBytes,
            Log = condition,
        });
    }

    public void Ended(SensorSession session)
    {
        var tally = session.Count();
        _earlier = new(0, 0, _earlier.LostSamples + tally.LostSamples, _earlier.SkippedBytes + tally.SkippedBytes);
    }

    public void Failed(SensorFault fault, int failuresInARow)
    {
        var isUnusable = fault.Kind == FaultKind.Unusable;
        var isAway = !isUnusable && log?.State.IsRecording == true;
        _failuresInReach = fault.Kind == FaultKind.Absent ? 0 : _failuresInReach + 1;
        var isWorthAWarning = isAway
            ? _failuresInReach > QuietFailuresWhileLogging
            : failuresInARow > QuietFailures || fault.Kind == FaultKind.Dropped;
        if (isUnusable && _warnedOf != FaultKind.Unusable)
        {
            SensorLog.Unusable(logger, _site, fault.Message);
            _warnedOf = fault.Kind;
        }
        else if (_warnedOf is null && isWorthAWarning)
        {
            SensorLog.NoSignal(logger, _site, fault.Message);
            _warnedOf = fault.Kind;
        }

        var unheard = isAway ? LinkState.Away : _hasStreamed ? LinkState.NoSignal : LinkState.Connecting;
        Tell(new SensorCondition(isUnusable ? LinkState.Faulty : unheard)
        {
            Problem = isAway && !isWorthAWarning ? null : fault.Message,
            BatteryPercent = _condition.BatteryPercent,
            LostSamples = _earlier.LostSamples,
            SkippedBytes = _earlier.SkippedBytes,
            Log = log?.Condition,
        });
    }

    private void Heard(SensorSession session)
    {
        (_hasStreamed, _warnedOf, _failuresInReach) = (true, null, 0);
        if (session.Output.Product is { } product && product != _product) SensorLog.Recognised(logger, _site, _product = product);
        WatchBattery(session.Output.BatteryPercent);
    }

    private string? RateProblem(SensorSession session, RateMeter meter)
    {
        if (!meter.HasSettled) return null;
        var wasSlow = _isSlow;
        _isSlow = meter.RateHz < session.Rates.AskedHz * (wasSlow ? RecoveredRate : SlowRate);
        if (!_isSlow) return null;

        var problem = $"It delivers much less than the configured rate of {session.Rates.AskedHz} Hz. "
            + (session.LowRateCause ?? "Bring it nearer the gateway, give it a second Bluetooth adapter, or lower RateHz.");
        if (!wasSlow) SensorLog.Slow(logger, _site, (int)Math.Round(meter.RateHz!.Value), problem);
        return problem;
    }

    private void WatchBattery(int? percent)
    {
        if (percent <= LowBatteryPercent && !_isBatteryLow) SensorLog.BatteryLow(logger, _site, percent.Value);
        if (percent is not null) _isBatteryLow = percent <= (_isBatteryLow ? ChargedPercent : LowBatteryPercent);
    }

    private void Tell(SensorCondition condition)
    {
        if (condition != _condition) listener.OnCondition(_condition = condition);
    }
}
