using System.Text.Json;
using Gateway.Measures.ArmUse.Late;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>The revision that stands for each date. It records a new one when a day's minutes no longer give it.</summary>
internal sealed class RecordedDays
{
    /// <summary>A day's figures are rounded to a hundredth of a minute.</summary>
    private const int RoundingS = 2;

    private const int TrendDays = 60;

    private readonly MeasureContext _context;
    private readonly UseAlerter _alerter;
    private readonly LateSeconds _late;
    private readonly SortedDictionary<DateOnly, (UseDay Day, bool Unsure)> _standing = [];

    public RecordedDays(MeasureContext context, UseAlerter alerter, LateSeconds late)
    {
        (_context, _alerter, _late) = (context, alerter, late);
        foreach (var record in context.History.Records(RecordKinds.UseDay, DateTime.UnixEpoch.AddDays(-1)))
        {
            var day = record.Data.Deserialize(UseJson.Default.UseDay)!;
            if (!(Of(day.Date)?.Revision > day.Revision)) _standing[day.Date] = (day, record.TimeUnsure);
        }
    }

    /// <summary>The start of the minute that is being measured. The wait for a log runs out by it.</summary>
    public DateTime NowUtc { get; set; }

    /// <summary>The days that were recorded as awaiting a log which has since come, or been given up.</summary>
    public List<DateOnly> NoLongerAwaiting => [.. _standing.Values.Select(standing => standing.Day)
        .Where(day => day.AwaitedSites is { } sites && day.TimeZone == _context.Patient.TimeZone.Id
            && Awaited(day.Date)?.Length != sites.Count)
        .Select(day => day.Date)];

    public UseDay? Of(DateOnly date) => _standing.GetValueOrDefault(date).Day;

    public bool IsUnsure(DateOnly date) => _standing.GetValueOrDefault(date).Unsure;

    /// <summary>A day as its next revision would have it, up to a time.</summary>
    public (UseDay Day, bool Unsure) Sum(DateOnly date, LedgerMinute[] minutes, DateTime nowUtc)
    {
        var (last, counted) = (Of(date), _late.Fill(date, Counted(date, minutes)));
        var day = counted.Length > 0 ? new DaySummary(date, counted, _context).Describe(nowUtc) : Emptied(last!);
        var isUnsure = counted.Length > 0 && counted.All(minute => minute.Stamp.Unsure) && (last is null || IsUnsure(date));
        day = AsNextRevision(day);

        // In words too, since a clinic of 0.1.0 knows no awaited sites.
        if (day is { InvalidReason: { } reason, AwaitedSites: { } sites })
            day = day with { InvalidReason = $"The log of {string.Join(" and ", sites)} is still to come. {reason}" };
        return (day, isUnsure);
    }

    /// <summary>False if the day stands on minutes that are gone, or was cut at another zone's midnights.</summary>
    public bool CanSum(DateOnly date, MinuteSequence all) => Of(date) is not { } last
        || (last.TimeZone == _context.Patient.TimeZone.Id
            && SignalS(last) <= all.MostSignalS(date) + _late.SignalS(date) + RoundingS);

    /// <summary>What closing a day would record. Null if what stands says the same, or rests on more than is left.</summary>
    public (UseDay Day, bool Unsure)? Next(DateOnly date, MinuteSequence all, DateTime nowUtc)
    {
        var (last, minutes) = (Of(date), all.On(date));
        if (last is null ? minutes.Length == 0 && _late.SignalS(date) == 0 : last.TimeZone != _context.Patient.TimeZone.Id)
            return null;

        var (day, isUnsure) = CanSum(date, all) ? Sum(date, minutes, nowUtc) : (AsNextRevision(last!), IsUnsure(date));
        return last is not null && (Facts(last), IsUnsure(date)) == (Facts(day), isUnsure) ? null : (day, isUnsure);
    }

    /// <summary>Records a day that has ended, if there is anything new to say of it.</summary>
    public void Close(DateOnly date, MinuteSequence all, DateTime nowUtc)
    {
        if (Next(date, all, nowUtc) is not var (day, isUnsure)) return;
        var (last, zone) = (Of(date), _context.Patient.TimeZone);
        _context.Results.Record(RecordKinds.UseDay, new(zone.StartUtc(date), isUnsure), day, UseJson.Default.UseDay);
        _standing[date] = (day, isUnsure);

        // A day that was valid before has had its say, and so has any after it.
        var days = _standing.Values.Select(standing => standing.Day).Where(one => one.Date <= date || one.IsSettledAndValid())
            .TakeLast(TrendDays).ToList();
        if (last?.IsSettledAndValid() == true || days[^1].Date != date) return;
        foreach (var fall in UseTrend.NewFalls(days, _context.Settings.ArmUse.FallAlertFraction))
            _alerter.AboutPatient(new(zone.StartUtc(date.AddDays(1)), isUnsure), UseAlerts.UseFalling, fall);
    }

    private UseDay AsNextRevision(UseDay day) =>
        day with { Revision = (Of(day.Date)?.Revision ?? 0) + 1, AwaitedSites = Awaited(day.Date) };

    /// <summary>Null for none. A day that has been recorded never begins to wait again.</summary>
    private string[]? Awaited(DateOnly date)
    {
        var (endUtc, last) = (_context.Patient.TimeZone.StartUtc(date.AddDays(1)), Of(date));
        string[] sites = [.. _context.Sites
            .Where(site => site.IsWrist() && _context.LogOf(site)?.IsAwaited(endUtc, NowUtc) == true)
            .Select(Sites.Name)
            .Where(site => last is null || last.AwaitedSites?.Contains(site) == true)];
        return sites.Length > 0 ? sites : null;
    }

    private static double SignalS(UseDay day) =>
        60 * new[] { day.Left, day.Right }.Sum(arm => arm?.WornMinutes + arm?.NotWornMinutes ?? 0);

    /// <summary>What follows from the minutes alone. A new release or a changed setting is no reason for a revision.</summary>
    private static ((double, double, double, double), (double, double, double, double), double, int?) Facts(UseDay day)
    {
        static (double, double, double, double) Of(ArmDay? arm) =>
            arm is null ? default : (arm.UseMinutes ?? 0, arm.MeasuredMinutes, arm.WornMinutes, arm.NotWornMinutes);
        return (Of(day.Left), Of(day.Right), day.TimeUnsureMinutes, day.AwaitedSites?.Count);
    }

    private static UseDay Emptied(UseDay last)
    {
        var unmeasured = new ArmDay { MeasuredMinutes = 0, NoSignalMinutes = last.LengthMinutes };
        return new()
        {
            Date = last.Date,
            TimeZone = last.TimeZone,
            LengthMinutes = last.LengthMinutes,
            Complete = true,
            Valid = false,
            InvalidReason = "The clock was wrong, and what was measured belongs to another day.",
            Measure = last.Measure,
            Model = last.Model,
            AffectedSide = last.AffectedSide,
            Left = last.Left is null ? null : unmeasured,
            Right = last.Right is null ? null : unmeasured,
        };
    }

    /// <summary>
    /// Sure time beats unsure. Unsure minutes add nothing to a day that is recorded as sure, and those of a day that is recorded
    /// as unsure give way when the true day comes.
    /// </summary>
    private LedgerMinute[] Counted(DateOnly date, LedgerMinute[] minutes)
    {
        if (Of(date) is not { } last || (IsUnsure(date) && minutes.All(minute => minute.Stamp.Unsure))) return minutes;
        var allowedS = IsUnsure(date) ? 0 : Math.Round(last.TimeUnsureMinutes * 60);
        return [.. minutes.Where(minute => !minute.Stamp.Unsure || (allowedS -= minute.Record.DurationS) >= 0)];
    }
}
