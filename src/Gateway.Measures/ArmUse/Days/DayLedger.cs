using System.Text.Json;
using Gateway.Measures.ArmUse.Late;
using Gateway.Messages;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Holds the minutes of the days that are open, and has each recorded when it ends. A day follows from its minute records alone,
/// so it can be summed again: a restart, or a minute for a day that is closed, opens it from the journal. The live run and the
/// late one share it, each from its own thread.
/// </summary>
internal sealed class DayLedger
{
    /// <summary>No day stays open for longer, so all that is still unsummed is among this many of the latest minutes.</summary>
    private const int LatestMinutes = 50 * 60;

    /// <summary>As many as those minutes touch.</summary>
    private const int LatestDates = 3;

    /// <summary>How far before a day to look for its minutes that a slow clock dated too early.</summary>
    private const int MostClockLagDays = 3;

    /// <summary>How many recorded days a clock that is set at last may date again. All must be in memory at once.</summary>
    private const int MostUnsureDays = 7;

    private readonly Lock _gate = new();
    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly TimeZoneInfo _zone;
    private readonly RecordedDays _recorded;
    private readonly LateSeconds _late;

    /// <summary>The dates that are to be summed. All of their minutes are held, and no others.</summary>
    private readonly SortedSet<DateOnly> _open = [];

    private readonly List<DateOnly> _latest;
    private readonly HashSet<DateOnly> _warnedOf = [];
    private MinuteSequence _minutes = new(_ => true);
    private OpenDays? _kept;

    /// <summary>The latest of this run.</summary>
    private LedgerMinute? _last;

    /// <summary>No minute in the journal bears a later date.</summary>
    private DateOnly _lastDate;

    /// <summary>The days before both have ended, and have no late minutes on their way.</summary>
    private DateOnly _firstUnended, _firstHeld = DateOnly.MaxValue;

    /// <summary>The same as the first of those, but without the day's wait for a clock that is unsure.</summary>
    private DateOnly _firstUnsettled;

    public DayLedger(MeasureContext context, UseAlerter alerter)
    {
        (_context, _alerter, _zone) = (context, alerter, context.Patient.TimeZone);
        _late = new LateSeconds(_zone);
        _recorded = new RecordedDays(context, alerter, _late);
        var kept = context.History.Kept(OpenDays.Name, OpenDaysJson.Default.OpenDays);
        _kept = kept is { Version: OpenDays.NewestVersion } && kept.TimeZone == _zone.Id ? kept : null;

        // What was kept may be older than the minutes, as after a salvage.
        var dates =
            context.History.LatestTimes(RecordKinds.UseMinute, LatestMinutes).Select(utc => _zone.DateAt(utc)).ToHashSet();
        _open.UnionWith([.. _kept?.Open ?? [], .. dates.Where(date => _kept is null || _recorded.Of(date) is null)]);
        _latest = [.. _kept?.Latest ?? dates.Order().TakeLast(LatestDates)];
        _lastDate = dates.Concat(_latest).DefaultIfEmpty().Max();
        Load(isThorough: _kept is null);

        // A day that was opened only to be checked need not be read again, however soon this run ends.
        Close(
            date =>
                _recorded.Of(date) is not null && _recorded.Next(date, _minutes, DateTime.MaxValue) is null, DateTime.MaxValue);
    }

    /// <summary>All live seconds before this are in the ledger, so late ones may be laid under them.</summary>
    public DateTime SettledUtc
    {
        get
        {
            lock (_gate) return _recorded.NowUtc;
        }
    }

    /// <summary>Late minutes have come since <see cref="Today"/> was last asked.</summary>
    public bool HasLateNews { get; private set; }

    public void Add(Stamp stamp, UseMinute record)
    {
        using var scope = _gate.EnterScope();
        var minute = new LedgerMinute(stamp, record, _zone);
        var showsClockWrong = _last is not null && !stamp.Unsure
            && (_last.Stamp.Unsure || Math.Abs(minute.StepAfterS(_last)) >= MinuteSequence.LeastStepS);
        _minutes.Add(minute);
        _last = minute.AsRecorded();
        if (!_latest.Remove(minute.Date) && _latest.Count == LatestDates) _latest.RemoveAt(0);
        _latest.Add(minute.Date);
        if (showsClockWrong || _minutes.IsCutShort) Load(isThorough: _minutes.IsCutShort);
        else Open([minute.Date]);
    }

    /// <summary>Records the days that had ended <paramref name="unsettledS"/> before the minute that has just begun.</summary>
    public void RecordEnded(Stamp now, int unsettledS)
    {
        using var scope = _gate.EnterScope();
        var today = _zone.DateAt(now.Utc);
        _recorded.NowUtc = now.Utc;
        Open([today]);

        // An unsure clock may yet be set, which moves its minutes to other days. Wait a day for that.
        var mayMove = now.Unsure || _last is { Stamp.Unsure: true };
        _firstUnsettled = _zone.DateAt(now.Utc.AddSeconds(-unsettledS));
        _firstUnended = _zone.DateAt(now.Utc.AddSeconds(-unsettledS).AddDays(mayMove ? -1 : 0));
        CloseEnded();

        // A day that a wrong clock has recorded ahead of its time is corrected at once.
        Close(date => date > today && !mayMove && _recorded.Of(date) is not null, DateTime.MaxValue);
        foreach (var date in _open.Where(date => !mayMove && date > today.AddDays(1) && _warnedOf.Add(date)))
        {
            if (_minutes.On(date).Length is > 0 and var count) ArmUseLog.MinutesOutOfPlace(_alerter.Log, count, date);
        }
    }

    /// <summary>At the end of a recording, or of a patient's time with the gateway.</summary>
    public void RecordAll(DateTime endUtc)
    {
        using var scope = _gate.EnterScope();
        (_recorded.NowUtc, _firstUnended) = (endUtc, DateOnly.MaxValue);
        Close(_ => true, endUtc);
        CloseEnded();
    }

    /// <summary>The day so far, up to and with a minute that is still open.</summary>
    public UseDay Today(Stamp now, UseMinute openMinute)
    {
        using var scope = _gate.EnterScope();
        HasLateNews = false;
        var latest = new LedgerMinute(now, openMinute, _zone);
        return _recorded.Sum(latest.Date, [.. _minutes.On(latest.Date), latest], now.Utc.AddSeconds(openMinute.DurationS)).Day;
    }

    /// <summary>How to measure a day's late seconds: as its others were, so that filling it does not spoil it.</summary>
    public UseMethod MethodOn(DateOnly date)
    {
        using var scope = _gate.EnterScope();
        var named = (_minutes.On(date).LastOrDefault()?.Record, _recorded.Of(date)) switch
        {
            ({ } minute, _) => UseMethod.Named(minute.Measure, minute.Model, minute.AffectedSide, _context),
            (_, { } day) => UseMethod.Named(day.Measure, day.Model, day.AffectedSide, _context),
            _ => null,
        };
        return named ?? UseMethod.Of(_context);
    }

    /// <summary>
    /// Records what one day's late minutes add to it. The day is then held open until <see cref="Revise"/>. False if the journal
    /// could not be read, and nothing was done.
    /// </summary>
    public bool FileLate(DateOnly date, IReadOnlyList<MeasuredMinute> minutes, LateCutter cutter)
    {
        using var scope = _gate.EnterScope();
        var firstDate = _zone.DateAt(minutes.Min(minute =>
            minute.Record.StartS - Math.Max(LateCutter.ReachS(minute.Record.Left), LateCutter.ReachS(minute.Record.Right))));
        if (firstDate < _firstHeld) _firstHeld = firstDate;
        Open([firstDate, date]);
        if (!_recorded.CanSum(date, _minutes)) Load(isThorough: true);
        if (!_context.History.IsComplete) return false;
        if (!_recorded.CanSum(date, _minutes))
        {
            ArmUseLog.DayCannotBeRevised(_alerter.Log, date);
            return true;
        }

        var known = new KnownSeconds(date, _late.Fill(date, _minutes.On(date)), _zone);
        foreach (var record in minutes.Select(minute => cutter.Cut(minute, known)).OfType<UseMinute>())
        {
            var stamp = new Stamp(DateTime.UnixEpoch.AddSeconds(record.StartS), Unsure: false);
            _context.Results.Record(RecordKinds.UseMinute, stamp, record, UseJson.Default.UseMinute);
            _late.Add(record);
            HasLateNews = true;
        }

        return true;
    }

    /// <summary>
    /// Records the ended days that late data has changed, but none from a date for which more is about to come.
    /// </summary>
    public void Revise(DateOnly? heldFrom)
    {
        using var scope = _gate.EnterScope();
        _firstHeld = heldFrom ?? DateOnly.MaxValue;
        CloseEnded();
    }

    private void CloseEnded()
    {
        // Late data has its own dates, so a day that it alone has touched need not wait for the clock.
        bool HasEnded(DateOnly date) => date < _firstHeld && (date < _firstUnended
            || (date < _firstUnsettled && _late.SignalS(date) > 0 && !_minutes.On(date).Any(minute => minute.Stamp.Unsure)));

        // One at a time, and the oldest first, since a logger may have been away for weeks.
        foreach (var date in _recorded.NoLongerAwaiting.Where(HasEnded))
        {
            if (!_context.History.IsComplete) return;
            Open([date]);
            Close(other => other <= date, DateTime.MaxValue);
        }

        Close(HasEnded, DateTime.MaxValue);
    }

    /// <summary>An ordinary new day is later than any so far, so midnight needs no reading.</summary>
    private void Open(DateOnly[] dates)
    {
        DateOnly[] added = [.. dates.Where(_open.Add)];
        if (added.Any(date => date <= _lastDate || _recorded.Of(date) is not null)) Load(isThorough: false);
        else Keep();
    }

    /// <summary>
    /// Goes through the open days' minutes afresh. The days around them are read too only if it is asked for, or if a clock may
    /// have put minutes there.
    /// </summary>
    private void Load(bool isThorough)
    {
        // Those in memory may not have reached the journal yet.
        var held = _minutes.All;
        _open.UnionWith(held.SelectMany(minute => new[] { minute.RecordedDate, minute.Date }));
        if (!isThorough) Read(Around(_open, before: 0, after: 1), held);
        if (isThorough || _minutes.LacksEarlierMinutes(_zone) || DatesMovedTo().Any(date => !_open.Contains(date)))
        {
            _open.UnionWith(_latest);
            var unsureDays = Around(_open, before: MostUnsureDays, after: 0).Where(_recorded.IsUnsure).ToList();
            for (var count = 0; count < _open.Count;)
            {
                count = _open.Count;
                Read(Around(_open, before: MostClockLagDays, after: 1), held);
                if (_minutes.IsCutShort) _open.UnionWith(unsureDays);
                _open.UnionWith([.. DatesMovedTo()]);
            }
        }

        _minutes.Drop(date => !_open.Contains(date));
        Keep();
    }

    private IEnumerable<DateOnly> DatesMovedTo() =>
        _minutes.All.Where(minute => _open.Contains(minute.RecordedDate)).Select(minute => minute.Date);

    private static HashSet<DateOnly> Around(IEnumerable<DateOnly> dates, int before, int after) =>
        [.. dates.SelectMany(date => Enumerable.Range(-before, before + after + 1).Select(date.AddDays))];

    private void Read(HashSet<DateOnly> dates, IReadOnlyList<LedgerMinute> held)
    {
        // A minute must not leave a recorded day that will not be summed again.
        _minutes = new(minute => _open.Contains(minute.RecordedDate) || !_recorded.IsUnsure(minute.RecordedDate));
        var stored = dates.Count == 0
            ? []
            : _context.History.Records(
                RecordKinds.UseMinute, _zone.StartUtc(dates.Min()), utc => dates.Contains(_zone.DateAt(utc)));
        foreach (var record in stored)
        {
            // A late minute with an unsure time belongs to no day.
            var minute = record.Data.Deserialize(UseJson.Default.UseMinute)!;
            if (!minute.Late) _minutes.Add(new(new(record.Time, record.TimeUnsure), minute, _zone));
            else if (record.TimeUnsure) continue;
            else if (_open.Contains(_zone.DateAt(record.Time))) _late.Add(minute);
            else _late.AddTakeBacks(minute);
        }

        foreach (var minute in held.Where(minute => !_minutes.Holds(minute))) _minutes.Add(minute.AsRecorded());
    }

    private void Close(Func<DateOnly, bool> isOver, DateTime nowUtc)
    {
        if (!_context.History.IsComplete || _open.Where(isOver).ToList() is not [_, ..] ended) return;
        foreach (var date in ended) _recorded.Close(date, _minutes, nowUtc);
        _open.ExceptWith(ended);
        _minutes.Drop(ended.Contains);
        _late.Keep(_open.Contains);
        Keep();
    }

    private void Keep()
    {
        if (_open.Count > 0 && _open.Max > _lastDate) _lastDate = _open.Max;
        if (_kept?.Says(_open, _latest) ?? _open.Count == 0) return;
        _kept = new(OpenDays.NewestVersion, _zone.Id, [.. _open], [.. _latest]);
        _context.KeepAmended(OpenDays.Name, _kept, OpenDaysJson.Default.OpenDays);
    }
}
