using System.Runtime.CompilerServices;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Signals;
using Gateway.Motion.Submovements;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.Submovements;

/// <summary>
/// Each wrist's velocity and elements, and their minute records. All of it runs a fixed delay behind the moments.
/// </summary>
/// <param name="context">The sites, and where results go.</param>
/// <param name="headings">Gives the body frame when there are no magnetometers.</param>
internal sealed class SubmovementMeasure(MeasureContext context, IHeadingLink? headings = null) : IMeasure
{
    /// <summary>The journal writes all the drafts of one second together, and every measure gives its own at this pace.</summary>
    private const int DraftEveryTicks = 8 * Grid.RateHz;

    private readonly WristSubmovements[] _wrists =
        [.. context.Sites.Where(site => site.IsWrist()).Order().Select(site => new WristSubmovements(site, context))];

    // By second: a minute is asked for as it happens, and needed when its velocity is final.
    private readonly TickRing<Stamp> _minutes = new(WristVelocity.DelayTicks / Grid.RateHz + 2);
    private long? _firstTick;
    private long _lastTick;
    private Stamp? _openMinute;
    private bool _isDrafted = true;

    public void Update(Moment moment)
    {
        if (_wrists.Length == 0) return;
        var (second, tickInSecond) = Math.DivRem(moment.Tick, Grid.RateHz);
        if (tickInSecond == 0 || !_firstTick.HasValue) StartSecond(second, moment.Tick);
        _lastTick = moment.Tick;

        Advance(moment);
        if (!context.IsLive) return;
        if (tickInSecond == 0) PublishElements();
        if (moment.Tick % DraftEveryTicks == 0) Draft();
    }

    public void Finish()
    {
        if (_firstTick is null) return;
        var silence = new Moment();
        for (silence.Tick = _lastTick + 1; silence.Tick <= _lastTick + WristVelocity.DelayTicks; silence.Tick++) Advance(silence);
        PublishElements();
        CloseMinute();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void StartSecond(long second, long tick)
    {
        _firstTick ??= tick;
        _minutes[second] = context.Timeline.MinuteOf(second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance(Moment moment)
    {
        var finalTick = moment.Tick - WristVelocity.DelayTicks;
        var isInInput = finalTick >= _firstTick.GetValueOrDefault();
        if (isInInput && (!_openMinute.HasValue || finalTick % Grid.RateHz == 0)) OpenMinuteOf(finalTick);
        foreach (var wrist in _wrists) _isDrafted &= wrist.Update(moment, headings, isInInput) == VelocityState.NoSignal;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void OpenMinuteOf(long tick)
    {
        var minute = _minutes[tick / Grid.RateHz];
        if (minute == _openMinute) return;
        CloseMinute();
        _openMinute = minute;
    }

    private void PublishElements()
    {
        foreach (var wrist in _wrists) wrist.PublishElements();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Draft()
    {
        if (_isDrafted || _openMinute is not { } minute || Summary() is not { } summary) return;
        context.Results.Draft(RecordKinds.ElementsMinute, minute, summary, ElementsJson.Default.ElementsMinute);
        _isDrafted = true;
    }

    private void CloseMinute()
    {
        if (_openMinute is { } minute && Summary() is { } summary)
            context.Results.Record(RecordKinds.ElementsMinute, minute, summary, ElementsJson.Default.ElementsMinute);
        foreach (var wrist in _wrists) wrist.StartMinute();
    }

    /// <summary>Null for a minute with no signal at all.</summary>
    private ElementsMinute? Summary() => _wrists.Any(wrist => wrist.Minute.Coverage.SignalS > 0)
        ? new() { Wrists = [.. _wrists.Select(wrist => wrist.Minute.Summary())] }
        : null;
}
