using System.Text.Json;
using Gateway.Messages;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Holds the minutes of the days that are open, and has each recorded when it ends. A day follows from its minute records alone,
/// so it can be summed again: a restart, or a minute for a day that is closed, opens it from the journal.
/// </summary>
internal sealed class DayLedger
{
    /// <summary>No day stays open for longer, so all that is still unsummed is among this many of the latest minutes.</summary>
    private const int LatestMinutes = 50 * 60;

    /// <summary>How far before a day to look for its minutes that a slow clock dated too early.</summary>
    private const int MostClockLagDays = 3;

    /// <summary>How many recorded days a clock that is set at last may date again. All must be in memory at once.</summary>
    private const int MostUnsureDays = 7;

    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly TimeZoneInfo _zone;
    private readonly RecordedDays _recorded;

    /// <summary>The dates that are to be summed. All of their minutes are held, and no others.</summary>
    private readonly SortedSet<DateOnly> _open = [];

    private readonly HashSet<DateOnly> _warnedOf = [];
    private MinuteSequence _minutes = new(_ => true);

    /// <summary>The latest of this run.</summary>
    private LedgerMinute? _last;

    private DateOnly _latestDate;

    public DayLedger(MeasureContext context, UseAlerter alerter)
    {
        (_context, _alerter, _zone) = (context, alerter, context.Patient.TimeZone);
        _recorded = new RecordedDays(context, alerter);
        Load();
    }

    public void Add(Stamp stamp, UseMinute record)
    {
        var minute = new LedgerMinute(stamp, record, _zone);
        var showsClockWrong = _last is not null && !stamp.Unsure
            && (_last.Stamp.Unsure || Math.Abs(minute.StepAfterS(_last)) >= MinuteSequence.LeastStepS);
        _minutes.Add(minute);
        _last = minute.AsRecorded();
        if (showsClockWrong || _minutes.IsCutShort) Load();
        else Open(minute.Date);
    }

    /// <summary>Records the days that had ended <paramref name="unsettledS"/> before the minute that has just begun.</summary>
    public void RecordEnded(Stamp now, int unsettledS)
    {
        var today = _zone.DateAt(now.Utc);
        Open(today);

        // An unsure clock may yet be set, which moves its minutes to other days. Wait a day for that.
        var mayMove = now.Unsure || _last is { Stamp.Unsure: true };
        var firstOpen = _zone.DateAt(now.Utc.AddSeconds(-unsettledS).AddDays(mayMove ? -1 : 0));

        // A day that a wrong clock has recorded ahead of its time is corrected at once.
        Close(date => date < firstOpen || (date > today && !mayMove && _recorded.Of(date) is not null), DateTime.MaxValue);
        foreach (var date in _open.Where(date => !mayMove && date > today.AddDays(1) && _warnedOf.Add(date)))
        {
            if (_minutes.On(date).Length is > 0 and var count) ArmUseLog.MinutesOutOfPlace(_alerter.Log, count, date);
        }
    }

    /// <summary>At the end of a recording, or of a patient's time with the gateway.</summary>
    public void RecordAll(DateTime endUtc) => Close(_ => true, endUtc);

    /// <summary>The day so far, up to and with a minute that is still open.</summary>
    public UseDay Today(Stamp now, UseMinute openMinute)
    {
        var latest = new LedgerMinute(now, openMinute, _zone);
        return _recorded.Sum(latest.Date, [.. _minutes.On(latest.Date), latest], now.Utc.AddSeconds(openMinute.DurationS)).Day;
    }

    /// <summary>An ordinary new day is later than any so far, so midnight needs no disk.</summary>
    private void Open(DateOnly date)
    {
        if (!_open.Add(date)) return;
        if (date <= _latestDate || _recorded.Of(date) is not null) Load();
        else _latestDate = date;
    }

    /// <summary>Opens the days of the latest minutes too, and goes through all minutes afresh.</summary>
    private void Load()
    {
        // Those in memory may not have reached the journal yet.
        var held = _minutes.All;
        _open.UnionWith(_context.History.LatestTimes(RecordKinds.UseMinute, LatestMinutes).Select(utc => _zone.DateAt(utc)));
        _open.UnionWith(held.Select(minute => minute.RecordedDate));
        var unsureDays = Around(_open, before: MostUnsureDays, after: 0).Where(_recorded.IsUnsure).ToList();
        for (var count = 0; count < _open.Count;)
        {
            count = _open.Count;

            // A minute must not leave a recorded day that will not be summed again.
            _minutes = new(minute => _open.Contains(minute.RecordedDate) || !_recorded.IsUnsure(minute.RecordedDate));
            foreach (var minute in Stored(Around(_open, before: MostClockLagDays, after: 1))) _minutes.Add(minute);
            foreach (var minute in held.Where(minute => !_minutes.Holds(minute))) _minutes.Add(minute.AsRecorded());

            if (_minutes.IsCutShort) _open.UnionWith(unsureDays);
            _open.UnionWith([.. _minutes.All.Where(minute => _open.Contains(minute.RecordedDate)).Select(minute => minute.Date)]);
        }

        _minutes.Drop(date => !_open.Contains(date));
        if (_open.Count > 0 && _open.Max > _latestDate) _latestDate = _open.Max;
    }

    private static HashSet<DateOnly> Around(IEnumerable<DateOnly> dates, int before, int after) =>
        [.. dates.SelectMany(date => Enumerable.Range(-before, before + after + 1).Select(date.AddDays))];

    private IEnumerable<LedgerMinute> Stored(HashSet<DateOnly> dates) => _context.History
        .Records(RecordKinds.UseMinute, _zone.StartUtc(dates.Min()), utc => dates.Contains(_zone.DateAt(utc)))
        .Select(record => new LedgerMinute(
            new(record.Time, record.TimeUnsure), record.Data.Deserialize(UseJson.Default.UseMinute)!, _zone));

    private void Close(Func<DateOnly, bool> isOver, DateTime nowUtc)
    {
        if (!_context.History.IsComplete || _open.Where(isOver).ToList() is not [_, ..] ended) return;
        foreach (var date in ended) _recorded.Close(date, _minutes, nowUtc);
        _open.ExceptWith(ended);
        _minutes.Drop(ended.Contains);
    }
}
