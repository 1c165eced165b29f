using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse;

/// <summary>Takes each measured second, in order.</summary>
internal interface IUseReporter
{
    void Add(in MeasuredSecond second);

    void Finish();
}

/// <summary>Turns measured seconds into <c>live/use</c>, minutes and days.</summary>
internal sealed class UseReporter(MeasureContext context, UseAlerter alerter, string? modelId) : IUseReporter
{
    /// <summary>All measures draft on the same seconds, so that they share one write to the SD card.</summary>
    private const int DraftEveryS = 8;

    private const int UnansweredWarningS = 60;

    private readonly OpenMinute _minute = new(context, modelId);
    private readonly DayLedger _days = context.Days ?? new(context, alerter);
    private readonly int[] _unansweredS = new int[2];
    private long _lastSecond;

    public void Add(in MeasuredSecond second)
    {
        var startsMinute = !_minute.Holds(second);
        if (startsMinute)
        {
            RecordMinute();
            _minute.Start(second);
        }

        _lastSecond = second.Second;
        _minute.Add(second);
        context.Results.Live(Topics.LiveUse, _minute.DescribeSecond(second), UseJson.Default.LiveUse);
        if (startsMinute) TurnToMinute(second);
        else if (_days.HasLateNews) PublishToday();
        if (context.IsLive && second.Second % DraftEveryS == 0)
            context.Results.Draft(RecordKinds.UseMinute, _minute.Stamp, _minute.Describe(), UseJson.Default.UseMinute);
        WarnIfUnanswered(second, Side.Left);
        WarnIfUnanswered(second, Side.Right);
    }

    /// <summary>A live gateway leaves its day open, and takes it up again from the journal when it next starts.</summary>
    public void Finish()
    {
        if (_minute.DurationS > 0) PublishToday();
        RecordMinute();
        if (!context.IsLive) _days.RecordAll(context.Timeline.StampAt(_lastSecond + 1).Utc);
    }

    private void RecordMinute()
    {
        if (_minute.DurationS == 0) return;
        var minute = _minute.Describe();
        context.Results.Record(RecordKinds.UseMinute, _minute.Stamp, minute, UseJson.Default.UseMinute);
        _days.Add(_minute.Stamp, minute);
    }

    private void TurnToMinute(in MeasuredSecond second)
    {
        // A sensor that has lain still since before midnight may yet prove to have been off, which changes yesterday.
        static int UnsettledS(in WristSecond wrist) => Math.Max(wrist.Wear.StillS, wrist.Wear.NotWornBeforeS);
        _days.RecordEnded(_minute.Stamp, Math.Max(UnsettledS(second.Left), UnsettledS(second.Right)));
        PublishToday();
    }

    /// <summary>Without the journal, the day would seem to have begun with this run.</summary>
    private void PublishToday()
    {
        if (context.IsLive && context.History.IsComplete)
            context.Results.Retain(UseTopics.Today, _days.Today(_minute.Stamp, _minute.Describe()), UseJson.Default.UseDay);
    }

    private void WarnIfUnanswered(in MeasuredSecond second, Side side)
    {
        var measure = context.Settings.ArmUse.Measure;
        var letter = second.Letter(side, measure);
        if (Patterns.InUse(letter) is not null) _unansweredS[(int)side] = 0;
        if (letter != UseLetters.Undecided || second[side].IsInDoubt || ++_unansweredS[(int)side] != UnansweredWarningS) return;
        ArmUseLog.MeasureHasNoAnswer(alerter.Log, measure, side.Wrist().Name());
    }
}
