using Gateway.Pipeline.Time;
using Gateway.Sensors;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery.Clock;

/// <summary>
/// The calendar of a machine whose wall clock may start wrong and be stepped later. Sample time is cut into eras, each
/// with a fixed offset to UTC. A new era only begins after the last second that was asked about, so an answer never changes.
/// </summary>
internal sealed class LiveTimeline : ITimeline
{
    private const int MinuteS = 60, MostEras = 16;

    /// <summary>
    /// Time servers slew the steady clock along with the wall clock, so any more than this between them is a step.
    /// </summary>
    private const double LeastStepS = 2;

    private readonly Lock _gate = new();
    private readonly SteadyClock _clock;
    private readonly Func<bool> _isConfirmed;
    private readonly ILogger _log;
    private readonly List<Era> _eras = [];
    private long _lastAskedSecond = -1;
    private double _lookedAtS;

    /// <param name="clock">Sample time, and the wall clock.</param>
    /// <param name="isConfirmed">Whether the wall clock is known to be right just now.</param>
    /// <param name="lastRecordUtc">The latest time among the last records of the run before.</param>
    /// <param name="log">Told of steps.</param>
    public LiveTimeline(SteadyClock clock, Func<bool> isConfirmed, DateTime? lastRecordUtc, ILogger log)
    {
        (_clock, _isConfirmed, _log, _lookedAtS) = (clock, isConfirmed, log, clock.NowS);
        var era = new Era(FromSecond: 0, (long)Math.Round(WallOffsetS()), Unsure: !isConfirmed());
        var lastS = (long)((lastRecordUtc ?? DateTime.MinValue) - DateTime.UnixEpoch).TotalSeconds;
        var nextMinuteS = MinuteStartS(lastS) + MinuteS;

        // A Pi wakes at the time it last saved, or in 1970. Going on from the last record keeps its minutes from repeating.
        if (era.Unsure && era.OffsetS < lastS - LeastStepS) era = era with { OffsetS = nextMinuteS };
        else if (era.OffsetS < nextMinuteS && era.OffsetS >= MinuteStartS(lastS))
            era = era with { EarliestS = Math.Max(era.OffsetS, lastS + 1) };
        _eras.Add(era);
    }

    public Stamp Now => StampAt(_clock.NowS);

    public Stamp StampAt(double timeS)
    {
        lock (_gate)
        {
            FollowWallClock();
            var era = EraOf(timeS);
            return new(DateTime.UnixEpoch.AddSeconds(era.OffsetS).AddMilliseconds(Math.Round(timeS * 1000)), era.Unsure);
        }
    }

    public Stamp MinuteOf(long second)
    {
        lock (_gate)
        {
            FollowWallClock();
            _lastAskedSecond = Math.Max(_lastAskedSecond, second);
            var era = EraOf(second);
            var startS = Math.Max(MinuteStartS(second + era.OffsetS), era.EarliestS);
            return new(DateTime.UnixEpoch.AddSeconds(startS), era.Unsure || WasSureBefore(era, startS));
        }
    }

    private static long MinuteStartS(long unixS) => (long)Math.Floor(unixS / (double)MinuteS) * MinuteS;

    private double WallOffsetS() => (_clock.Time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds - _clock.NowS;

    private Era EraOf(double timeS)
    {
        var index = _eras.Count - 1;
        while (index > 0 && _eras[index].FromSecond > timeS) index--;
        return _eras[index];
    }

    /// <summary>After a step back from one confirmed time to another, minutes come twice. They cannot both be right.</summary>
    private bool WasSureBefore(Era era, long startS)
    {
        for (var index = 0; _eras[index] != era; index++)
        {
            var earlier = _eras[index];
            var (fromS, untilS) = (earlier.FromSecond + earlier.OffsetS, _eras[index + 1].FromSecond + earlier.OffsetS);
            if (!earlier.Unsure && fromS < untilS && startS >= MinuteStartS(fromS) && startS < untilS) return true;
        }

        return false;
    }

    private void FollowWallClock()
    {
        if (_clock.NowS - _lookedAtS < 0.5) return;
        _lookedAtS = _clock.NowS;

        // The flag is read first: a step that comes with it is then seen too.
        var (isConfirmed, offsetS, latest) = (_isConfirmed(), WallOffsetS(), _eras[^1]);
        if (_clock.NowS - _lookedAtS > LeastStepS / 2) return;

        var stepS = Math.Abs(offsetS - latest.OffsetS) < LeastStepS ? 0 : (long)Math.Round(offsetS) - latest.OffsetS;
        if (stepS > 0) Begin(_lastAskedSecond + 1, latest.OffsetS + stepS, unsure: !isConfirmed);
        else if (isConfirmed && (stepS < 0 || latest.Unsure)) Begin(NextMinuteSecond(), latest.OffsetS + stepS, unsure: false);
        else if (stepS < 0 && !latest.Unsure) Begin(NextMinuteSecond(), latest.OffsetS, unsure: true);
    }

    /// <summary>The second at which the open minute ends.</summary>
    private long NextMinuteSecond()
    {
        var offsetS = EraOf(_lastAskedSecond).OffsetS;
        return _lastAskedSecond < 0 ? 0 : MinuteStartS(_lastAskedSecond + offsetS) + MinuteS - offsetS;
    }

    private void Begin(long fromSecond, long offsetS, bool unsure)
    {
        if (offsetS != _eras[^1].OffsetS) _log.ClockStepped(offsetS - _eras[^1].OffsetS);
        _eras.Add(new(fromSecond, offsetS, unsure, EarliestS: fromSecond + offsetS));
        if (_eras.Count > MostEras) _eras.RemoveAt(0);
    }

    /// <param name="FromSecond">The first second of sample time that it covers.</param>
    /// <param name="OffsetS">Unix time less sample time.</param>
    /// <param name="Unsure">Nothing has confirmed the offset.</param>
    /// <param name="EarliestS">The Unix time that its first minute is stamped with, when that is the rest of a cut one.</param>
    private readonly record struct Era(long FromSecond, long OffsetS, bool Unsure, long EarliestS = long.MinValue);
}
