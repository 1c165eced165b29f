using Gateway.Measures.ArmUse;
using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>Days under clocks that misbehave, from minutes of one arm.</summary>
public sealed class DayLedgerTests
{
    private static readonly DateTime First = new(2026, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly MemoryJournal _journal = new();
    private DayLedger _ledger = null!;
    private long _runS;

    private List<(int DayOfMonth, int Revision, double UseMinutes)> Days =>
        _journal.All<UseDay>().ConvertAll(day => (day.Date.Day, day.Revision, day.Left!.UseMinutes ?? 0));

    [Theory]
    [InlineData("Europe/Stockholm", "2026-03-29", 23)]
    [InlineData("America/Havana", "2026-03-08", 23)]
    [InlineData("America/Havana", "2026-11-01", 25)]
    [InlineData("America/Santiago", "2026-04-04", 25)]
    [InlineData("Australia/Lord_Howe", "2026-04-05", 24.5)]
    [InlineData("Asia/Kathmandu", "2026-06-01", 24)]
    [InlineData("Pacific/Kiritimati", "2026-06-01", 24)]
    public void A_day_runs_from_local_midnight_to_local_midnight(string zone, string date, double hours)
    {
        var wanted = DateOnly.Parse(date, System.Globalization.CultureInfo.InvariantCulture);
        Start(TimeZoneInfo.FindSystemTimeZoneById(zone));

        Play(wanted.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc).AddDays(-1), minutes: 3 * 1440);

        var day = Assert.Single(_journal.All<UseDay>(), day => day.Date == wanted);
        Assert.Equal((hours * 60, hours * 60, 1.0), (day.LengthMinutes, day.Left!.UseMinutes!.Value, day.Left.Coverage));
        Assert.Equal(hours * 60, day.Hours.Sum(hour => hour.LeftUseMinutes));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Minutes_before_the_clock_is_set_move_to_their_true_day(bool restartsAgain)
    {
        Start();
        Play(First.AddHours(21), minutes: 60);

        // Switched on next morning, its clock goes on from where it stopped until the network is up.
        Start();
        Play(First.AddHours(22), minutes: 20, unsure: true);
        Play(First.AddHours(32), minutes: 10);
        if (restartsAgain) Start();
        Play(First.AddDays(2), minutes: 1);

        Assert.Equal([(60, 0), (30, 0)], _journal.All<UseDay>().Select(day => (day.Left!.UseMinutes, day.TimeUnsureMinutes)));
    }

    [Fact]
    public void Hours_that_were_never_dated_spoil_the_day_that_they_fall_in()
    {
        Start();
        Play(First, minutes: 700);
        Start();
        Play(First.AddHours(12), minutes: 90, unsure: true);
        Start();
        Play(First.AddDays(1), minutes: 1);

        var day = Assert.Single(_journal.All<UseDay>());
        Assert.Equal((790, 90, false), (day.Left!.UseMinutes, day.TimeUnsureMinutes, day.Valid));
        Assert.Contains("clock", day.InvalidReason);
    }

    [Fact]
    public void A_clock_that_is_never_set_still_gives_days_marked_as_unsure_and_each_only_once()
    {
        Start();
        Play(First, minutes: 2 * 1440 + 1, unsure: true);
        Start();
        Play(First.AddDays(2).AddMinutes(5), minutes: 2, unsure: true);

        var record = Assert.Single(_journal.Records(RecordKinds.UseDay, DateTime.UnixEpoch));
        Assert.Equal((First, true, true), (record.Time, record.TimeUnsure, _journal.All<UseDay>()[0].Valid));
    }

    [Fact]
    public void Minutes_for_a_day_that_is_closed_give_it_a_new_revision_and_a_restart_gives_none()
    {
        Start();
        Play(First.AddHours(23), minutes: 70);
        Start();
        Play(First.AddHours(20), minutes: 20);
        Start();
        Play(First.AddHours(30), minutes: 2);
        Start();
        Play(First.AddHours(31), minutes: 2);

        Assert.Equal([(1, 1, 60), (1, 2, 80)], Days);
    }

    [Fact]
    public void A_minute_for_a_day_long_past_is_summed_with_that_days_others()
    {
        Start();
        Play(First, minutes: 30);
        Start();
        Play(First.AddDays(20), minutes: 4000);

        Start();
        Play(First.AddHours(5), minutes: 3);
        Play(First.AddDays(22).AddHours(20), minutes: 1);

        Assert.Equal((1, 2, 33), Days[^1]);
    }

    [Theory]
    [InlineData(24)]
    [InlineData(-24)]
    [InlineData(730 * 24)]
    public void Minutes_between_a_step_and_its_undoing_go_back_to_their_true_day(int stepHours)
    {
        Start();
        Play(First.AddHours(23), minutes: 10);
        Play(First.AddHours(23 + stepHours).AddMinutes(10), minutes: 55);
        Play(First.AddHours(24).AddMinutes(5), minutes: 10);
        Start();
        Play(First.AddDays(2), minutes: 1);

        var standing = Days.GroupBy(day => day.DayOfMonth).Select(revisions => revisions.Last()).Where(day => day.UseMinutes > 0);
        Assert.Equal([(1, 60), (2, 15)], standing.Select(day => (day.DayOfMonth, day.UseMinutes)).Order());
    }

    [Fact]
    public void The_true_day_replaces_one_that_an_unsure_clock_recorded_and_unsure_minutes_change_no_sure_day()
    {
        Start();
        Play(First, minutes: 700, unsure: true);
        Play(First.AddDays(2), minutes: 1, unsure: true);
        Start();
        Play(First.AddHours(1), minutes: 40);
        Play(First.AddDays(1), minutes: 1);
        Start();
        Play(First.AddHours(15), minutes: 30, unsure: true);
        Start();
        Play(First.AddDays(1).AddHours(1), minutes: 1);

        Assert.Equal([(1, 1, 700), (1, 2, 40)], Days);
        Assert.Equal([true, false], _journal.Records(RecordKinds.UseDay, First).Select(record => record.TimeUnsure));
    }

    [Fact]
    public void Days_that_were_recorded_as_unsure_are_dated_again_when_the_clock_is_set_at_last()
    {
        Start();
        Play(First, minutes: 5 * 1440, unsure: true);
        Play(First.AddDays(6.5), minutes: 722);

        var standing = Days.GroupBy(day => day.DayOfMonth).Select(revisions => revisions.Last().UseMinutes);
        Assert.Equal([0, 720, 1440, 1440, 1440, 1440, 1440], standing);
    }

    [Fact]
    public void A_minute_that_is_in_the_journal_several_times_counts_once_and_its_inflated_day_is_corrected()
    {
        var minute = new UseMinute
        {
            Measure = UseMeasures.Gmac2024,
            DurationS = 60,
            Left = new() { MeasuredS = 60, Pattern = new string(UseLetters.InUse, 60) },
        };
        for (var copy = 0; copy < 7; copy++)
            _journal.Record(RecordKinds.UseMinute, new(First, false), minute, UseJson.Default.UseMinute);
        RecordDay(useMinutes: 7);

        Start();
        Play(First.AddDays(1), minutes: 1);

        Assert.Equal([(1, 1, 7), (1, 2, 1)], Days);
    }

    [Fact]
    public void A_day_is_not_revised_from_what_is_left_of_its_minutes()
    {
        Start();
        Play(First, minutes: 10);
        RecordDay(useMinutes: 600);

        Start();
        Play(First.AddDays(1), minutes: 1);

        Assert.Equal([(1, 1, 600)], Days);
    }

    [Fact]
    public void A_former_patients_last_day_is_recorded_once_and_in_their_own_time_zone()
    {
        FormerPatientDays.Prepare(Start(TimeZoneInfo.FindSystemTimeZoneById("Asia/Tokyo")));
        Play(First.AddHours(20), minutes: 30);

        var next = new MeasureContext([Site.WristRight], new MemoryJournal());
        for (var start = 0; start < 2; start++) FormerPatientDays.Record(next, _journal, _journal);

        Assert.Equal([(2, 1, 30)], Days);
    }

    [Theory]
    [InlineData("20 20 20 20 20 10 10 10 10 10 10 10 10 10 10", 1)]
    [InlineData("20 20 20 20 20 10 10 20 10 10 20", 0)]
    [InlineData("20 20 20 20 20 16 16 16 16", 0)]
    [InlineData("20 10 10 10", 0)]
    public void Only_a_sustained_fall_from_a_known_level_raises_an_alert_and_only_one(string secondsOfUseInEachMinute, int alerts)
    {
        var days = secondsOfUseInEachMinute.Split(' ').Select(int.Parse).ToList();
        Start();

        foreach (var (day, useS) in days.Index()) Play(First.AddDays(day), minutes: 600, useS: useS);
        Play(First.AddDays(days.Count), minutes: 1);

        Assert.Equal(Enumerable.Repeat(UseAlerts.UseFalling, alerts), _journal.All<Alert>().Select(alert => alert.Code));
    }

    [Fact]
    public void Shorter_wear_is_not_a_fall_in_use()
    {
        Start();

        for (var day = 0; day < 10; day++) Play(First.AddDays(day), minutes: day < 5 ? 1200 : 600, useS: 20);

        Assert.Equal(9, _journal.All<UseDay>().Count(day => day.Valid));
        Assert.Empty(_journal.All<Alert>());
    }

    private void RecordDay(int useMinutes) => _journal.Record(RecordKinds.UseDay, new(First, false), new UseDay
    {
        Date = DateOnly.FromDateTime(First),
        TimeZone = TimeZoneInfo.Utc.Id,
        Valid = false,
        Measure = UseMeasures.Gmac2024,
        Left = new() { UseMinutes = useMinutes, MeasuredMinutes = useMinutes, WornMinutes = useMinutes },
    }, UseJson.Default.UseDay);

    private MeasureContext Start(TimeZoneInfo? zone = null)
    {
        var context = new MeasureContext([Site.WristLeft], _journal)
        {
            History = _journal,
            Patient = new() { TimeZone = zone ?? TimeZoneInfo.Utc },
        };
        (_ledger, _runS) = (new DayLedger(context, new UseAlerter(context)), 0);
        return context;
    }

    private void Play(DateTime fromUtc, int minutes, bool unsure = false, int useS = 60)
    {
        var arm = new ArmMinute { MeasuredS = 60, Pattern = new string(UseLetters.InUse, useS).PadRight(60, UseLetters.AtRest) };
        for (var i = 0; i < minutes; i++, _runS += 60)
        {
            var stamp = new Stamp(fromUtc.AddMinutes(i), unsure);
            var minute = new UseMinute { Measure = UseMeasures.Gmac2024, StartS = _runS, DurationS = 60, Left = arm };
            _ledger.RecordEnded(stamp, unsettledS: 0);
            _journal.Record(RecordKinds.UseMinute, stamp, minute, UseJson.Default.UseMinute);
            _ledger.Add(stamp, minute);
        }
    }
}
