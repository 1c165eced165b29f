using System.Text.Json;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Holds the minutes of the days that are still open, and records each day once. A day follows from its minute records
/// alone, so after a restart the journal gives the same day as an unbroken run would have.
/// </summary>
internal sealed class DayLedger
{
    /// <summary>How far before the last recorded day to look for minutes that a slow clock dated too early.</summary>
    private const int MostClockLagDays = 3;

    private const int RememberedDays = 60;

    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly TimeZoneInfo _zone;
    private readonly List<LedgerMinute> _open = [];
    private readonly List<(UseDay Day, bool Unsure)> _recorded;

    public DayLedger(MeasureContext context, UseAlerter alerter)
    {
        (_context, _alerter, _zone) = (context, alerter, context.Patient.TimeZone);
        var days = context.History.Records(RecordKinds.UseDay, DateTime.UnixEpoch).TakeLast(RememberedDays).ToList();
        _recorded = [.. days.Select(day => (day.Data.Deserialize(UseJson.Default.UseDay)!, day.TimeUnsure))];

        var sinceUtc = days.Count == 0 ? DateTime.UnixEpoch : days[^1].Time.AddDays(-MostClockLagDays);
        foreach (var minute in context.History.Records(RecordKinds.UseMinute, sinceUtc))
        {
            var record = minute.Data.Deserialize(UseJson.Default.UseMinute)!;
            Add(new(new(minute.Time, minute.TimeUnsure), record, _zone) { IsFromJournal = true });
        }
    }

    public void Add(Stamp stamp, UseMinute minute) => Add(new(stamp, minute, _zone));

    /// <summary>Records the days that had ended <paramref name="unsettledS"/> before the minute that has just begun.</summary>
    public void RecordEnded(Stamp now, int unsettledS)
    {
        // An unsure clock may yet be set, which moves its minutes to other days. Wait a day for that.
        var mayMove = now.Unsure || _open is [.., { Stamp.Unsure: true, IsFromJournal: false }];
        var firstOpen = _zone.DateAt(now.Utc.AddSeconds(-unsettledS).AddDays(mayMove ? -1 : 0));
        Close(date => date < firstOpen, DateTime.MaxValue);
        if (mayMove) return;

        var tomorrow = _zone.DateAt(now.Utc).AddDays(1);
        foreach (var day in Take(date => date > tomorrow)) LeaveOut(day);
    }

    /// <summary>At the end of a recording.</summary>
    public void RecordAll(DateTime endUtc) => Close(_ => true, endUtc);

    /// <summary>The day so far, up to and with a minute that is still open.</summary>
    public UseDay Today(Stamp now, UseMinute openMinute)
    {
        var latest = new LedgerMinute(now, openMinute, _zone);
        var minutes = _open.Where(minute => minute.Date == latest.Date).Append(latest);
        return new DaySummary(latest.Date, [.. minutes], _context).Describe(now.Utc.AddSeconds(openMinute.DurationS));
    }

    private void Add(LedgerMinute minute)
    {
        _open.Add(minute);
        foreach (var side in Sites.Sides)
        {
            TakeBack(side, minute.Arm(side)?.NotWornBeforeS ?? 0, UseLetters.NotWorn);
            TakeBack(side, minute.Arm(side)?.TurnedBeforeS ?? 0, UseLetters.Undecided);
        }

        if (minute.Stamp.Unsure) return;
        foreach (var (earlier, later) in RunBackwards().TakeWhile(pair => pair.Earlier.Stamp.Unsure))
            earlier.EndAt(later.Stamp.Utc);
    }

    private void TakeBack(Side side, int seconds, char letter)
    {
        foreach (var (earlier, _) in RunBackwards())
        {
            if (seconds == 0) return;
            seconds = Patterns.TakeBack(earlier.Pattern(side), seconds, letter);
        }
    }

    /// <summary>Neighbouring minutes of the newest one's run, from the newest back.</summary>
    private IEnumerable<(LedgerMinute Earlier, LedgerMinute Later)> RunBackwards()
    {
        for (var i = _open.Count - 1; i > 0 && _open[i].Follows(_open[i - 1]); i--) yield return (_open[i - 1], _open[i]);
    }

    private List<IGrouping<DateOnly, LedgerMinute>> Take(Func<DateOnly, bool> isWanted)
    {
        var days = _open.Where(minute => isWanted(minute.Date)).GroupBy(minute => minute.Date).OrderBy(day => day.Key).ToList();
        if (days.Count > 0) _open.RemoveAll(minute => isWanted(minute.Date));
        return days;
    }

    private void Close(Func<DateOnly, bool> isOver, DateTime nowUtc)
    {
        foreach (var minutes in Take(isOver))
        {
            // A date that only an unsure clock has recorded may be recorded again, when the true day comes.
            var isUnsure = minutes.All(minute => minute.Stamp.Unsure);
            if (_recorded.Exists(known => known.Day.Date == minutes.Key && (isUnsure || !known.Unsure))) LeaveOut(minutes);
            else Record(new DaySummary(minutes.Key, [.. minutes], _context).Describe(nowUtc), isUnsure);
        }
    }

    private void Record(UseDay day, bool isUnsure)
    {
        _context.Results.Record(RecordKinds.UseDay, new(_zone.StartUtc(day.Date), isUnsure), day, UseJson.Default.UseDay);
        if (_recorded.Count == RememberedDays) _recorded.RemoveAt(0);
        _recorded.Add((day, isUnsure));
        var days = _recorded.ConvertAll(known => known.Day);
        foreach (var fall in UseTrend.NewFalls(days, _context.Settings.ArmUse.FallAlertFraction))
            _alerter.AboutPatient(new(_zone.StartUtc(day.Date.AddDays(1)), isUnsure), UseAlerts.UseFalling, fall);
    }

    private void LeaveOut(IGrouping<DateOnly, LedgerMinute> minutes)
    {
        if (minutes.Count(minute => !minute.IsFromJournal) is > 0 and var count)
            ArmUseLog.MinutesOutOfPlace(_alerter.Log, count, minutes.Key);
    }
}
