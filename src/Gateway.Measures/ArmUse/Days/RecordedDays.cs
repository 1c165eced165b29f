using System.Text.Json;
using Gateway.Messages;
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
    private readonly SortedDictionary<DateOnly, (UseDay Day, bool Unsure)> _standing = [];

    public RecordedDays(MeasureContext context, UseAlerter alerter)
    {
        (_context, _alerter) = (context, alerter);
        foreach (var record in context.History.Records(RecordKinds.UseDay, DateTime.UnixEpoch.AddDays(-1)))
        {
            var day = record.Data.Deserialize(UseJson.Default.UseDay)!;
            if (!(Of(day.Date)?.Revision > day.Revision)) _standing[day.Date] = (day, record.TimeUnsure);
        }
    }

    public UseDay? Of(DateOnly date) => _standing.GetValueOrDefault(date).Day;

    public bool IsUnsure(DateOnly date) => _standing.GetValueOrDefault(date).Unsure;

    /// <summary>A day as its next revision would have it, up to a time.</summary>
    public (UseDay Day, bool Unsure) Sum(DateOnly date, LedgerMinute[] minutes, DateTime nowUtc)
    {
        var (last, counted) = (Of(date), Counted(date, minutes));
        var day = counted.Length > 0 ? new DaySummary(date, counted, _context).Describe(nowUtc) : Emptied(last!);
        var isUnsure = counted.Length > 0 && counted.All(minute => minute.Stamp.Unsure) && (last is null || IsUnsure(date));
        return (day with { Revision = last is null ? 1 : last.Revision + 1 }, isUnsure);
    }

    /// <summary>Records a day that has ended, unless what stands says the same, or rests on more than is left.</summary>
    public void Close(DateOnly date, MinuteSequence all, DateTime nowUtc)
    {
        var (last, minutes, zone) = (Of(date), all.On(date), _context.Patient.TimeZone);
        if (last is null && minutes.Length == 0) return;
        if (last is not null && (last.TimeZone != zone.Id || SignalS(last) > all.MostSignalS(date) + RoundingS)) return;

        var (day, isUnsure) = Sum(date, minutes, nowUtc);
        if (last is not null && (Facts(last), IsUnsure(date)) == (Facts(day), isUnsure)) return;
        _context.Results.Record(RecordKinds.UseDay, new(zone.StartUtc(date), isUnsure), day, UseJson.Default.UseDay);
        _standing[date] = (day, isUnsure);

        // A day that was valid before has had its say, and so has any after it.
        var days = _standing.Values.Select(standing => standing.Day).Where(one => one.Date <= date || one.Valid)
            .TakeLast(TrendDays).ToList();
        if (last is { Valid: true } || days[^1].Date != date) return;
        foreach (var fall in UseTrend.NewFalls(days, _context.Settings.ArmUse.FallAlertFraction))
            _alerter.AboutPatient(new(zone.StartUtc(date.AddDays(1)), isUnsure), UseAlerts.UseFalling, fall);
    }

    private static double SignalS(UseDay day) =>
        60 * new[] { day.Left, day.Right }.Sum(arm => arm?.WornMinutes + arm?.NotWornMinutes ?? 0);

    /// <summary>What follows from the minutes alone. A new release or a changed setting is no reason for a revision.</summary>
    private static ((double, double, double, double), (double, double, double, double), double) Facts(UseDay day)
    {
        static (double, double, double, double) Of(ArmDay? arm) =>
            arm is null ? default : (arm.UseMinutes ?? 0, arm.MeasuredMinutes, arm.WornMinutes, arm.NotWornMinutes);
        return (Of(day.Left), Of(day.Right), day.TimeUnsureMinutes);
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
