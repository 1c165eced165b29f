using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Stages;
using Gateway.Sensors;
using Microsoft.Extensions.Logging;

namespace Gateway.Pipeline.Live;

/// <summary>Publishes one site's <c>sensor/{site}</c>, and warns once for each episode of bad samples.</summary>
internal sealed class SignalWatch(SensorInlet inlet, PipelineContext context)
{
    // Judged over this long, so that even the slowest sensor has sent some samples.
    private const double JudgeEveryS = 1;

    private const double PublishEveryS = 10, EpisodeEndsAfterS = 600;

    private readonly ILogger _log = context.Logs.CreateLogger("Gateway.Signal");
    private readonly Dictionary<SignalFault, double> _lastSeenS = [];
    private readonly Dictionary<SignalFault, int> _secondsRunning = [];
    private SignalFaults _judged = new();
    private long _used;
    private double _judgedS, _publishedS;
    private string? _signalProblem;

    public SensorStatus? Published { get; private set; }

    public void Update(double nowS)
    {
        if (nowS - _judgedS >= JudgeEveryS) JudgeSignal(nowS);

        var link = inlet.Condition;
        var isFaulty = link.State == LinkState.Streaming && _signalProblem is not null;
        var (state, problem) = isFaulty ? (SensorStates.Faulty, _signalProblem) : (NameOf(link.State), link.Problem);
        var log = link.Log is { } known ? Describe(known) : null;
        if (Published is { } last && nowS - _publishedS < PublishEveryS
            && (last.State, last.Problem, last.BatteryPercent) == (state, problem, link.BatteryPercent)
            && last.RateHz.HasValue == link.MeasuredRateHz.HasValue
            && (last.Log == log || nowS - _publishedS < JudgeEveryS))
        {
            return;
        }

        _publishedS = nowS;
        Published = new SensorStatus
        {
            Site = inlet.Site.Name(),
            Time = context.Timeline.StampAt(nowS).Utc,
            State = state,
            Problem = problem,
            BatteryPercent = link.BatteryPercent,
            RateHz = link.MeasuredRateHz is { } rateHz ? Math.Round(rateHz, 1) : null,
            LossFraction = link.LossFraction is { } loss ? Math.Round(loss, 3) : null,
            SkippedBytes = link.SkippedBytes,
            LostSamples = link.LostSamples,
            Faults = inlet.Counts.Snapshot(),
            Log = log,
        };
        context.Results.Retain(Topics.Sensor(Published.Site), Published, MessageJson.Default.SensorStatus);
    }

    private static SensorLogStatus Describe(LogCondition log) => new()
    {
        Recording = log.IsRecording,
        MemoryUsedFraction = log.MemoryUsedFraction is { } used ? Math.Round(used, 2) : null,
        DownloadedFraction = log.DownloadedFraction is { } done ? Math.Round(done, 2) : null,
        FetchedUntil = log.FetchedUntil?.UtcDateTime,
    };

    private static string NameOf(LinkState state) => state switch
    {
        LinkState.Connecting => SensorStates.Connecting,
        LinkState.Streaming => SensorStates.Streaming,
        LinkState.Recording => SensorStates.Recording,
        LinkState.Away => SensorStates.Away,
        LinkState.NoSignal => SensorStates.NoSignal,
        LinkState.Ended => SensorStates.Ended,
        _ => SensorStates.Faulty,
    };

    private void JudgeSignal(double nowS)
    {
        var (faults, used) = (inlet.Counts.Snapshot(), inlet.Counts.Used);
        var worst = SignalFault.All.MaxBy(fault => fault.LeavesOut ? fault.Count(faults) - fault.Count(_judged) : 0)!;
        _signalProblem = worst.Count(faults) - worst.Count(_judged) > used - _used ? worst.Problem : null;
        foreach (var fault in SignalFault.All)
        {
            var isSeen = fault.Count(faults) - fault.Count(_judged) >= fault.WarnFrom;
            _secondsRunning[fault] = isSeen ? _secondsRunning.GetValueOrDefault(fault) + 1 : 0;
            if (_secondsRunning[fault] < fault.WarnAfterSeconds) continue;

            var isNewEpisode = !_lastSeenS.TryGetValue(fault, out var seenS) || nowS - seenS > EpisodeEndsAfterS;
            if (isNewEpisode) fault.Warn(_log, inlet.Site.Name());
            _lastSeenS[fault] = nowS;
        }

        (_judged, _used, _judgedS) = (faults, used, nowS);
    }
}
