using System.Text.Json.Serialization.Metadata;
using Gateway.Measures.ArmUse;
using Gateway.Measures.ArmUse.Days;
using Gateway.Measures.ArmUse.Late;
using Gateway.Measures.ArmUse.Wear;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Late;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>Late minutes beside live ones. A minute is written as runs of letters, such as "u20 r40".</summary>
public sealed class LateMinuteTests : IHistory
{
    private const string Silent = "-60";

    private static readonly DateTime First = new(2026, 6, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Site[] Wrists = [Site.WristLeft, Site.WristRight];

    private readonly MemoryJournal _journal = new();
    private DayLedger _ledger = null!;
    private LogStanding? _log;
    private long _runS;
    private int _minutesRead;

    public LateMinuteTests() => Start();

    private UseDay Day => _journal.All<UseDay>().Last(day => day.Date.Day == 1);

    private List<UseMinute> Late => _journal.All<UseMinute>().FindAll(minute => minute.Late);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Two_wrists_that_come_hours_apart_are_paired_second_by_second(bool restartsBetween)
    {
        Live(First.AddDays(1), 1, Silent, Silent);
        File(First.AddHours(8), 600, left: "u20 r40");
        Assert.Equal((1, false, 200, 0), (Day.Revision, Day.Valid, Day.Left!.UseMinutes, Day.PairedMinutes));

        if (restartsBetween) Start();
        Live(First.AddDays(1).AddMinutes(1), 1, Silent, Silent);
        File(First.AddHours(8), 600, right: "r10 u40 r10");

        Assert.Equal((2, true, 600, 100, 0.5), (Day.Revision, Day.Valid, Day.PairedMinutes, Day.BothArmsMinutes, Day.UseRatio));
        Assert.Equal((100, 300, 600), (Day.Left!.AloneMinutes, Day.Right!.AloneMinutes, Day.Right.LateMinutes));
        Assert.Equal((6000, 12_000), (Late.Sum(minute => minute.BothArmsS), Late.Sum(minute => minute.Left!.UseS)));
        Assert.Equal(0.5, Day.ByCounts!.UseRatio);
    }

    [Fact]
    public void Only_seconds_without_a_signal_are_filled_and_the_same_data_again_changes_nothing()
    {
        Live(First.AddHours(8), 10, "r10 n10 ?10 -30", "u60");
        Start();
        Live(First.AddDays(1), 1, Silent, Silent);

        for (var again = 0; again < 2; again++) File(First.AddHours(8), 10, "u60", "r60");

        Assert.Equal((2, 5, 5), (Day.Revision, Day.Left!.UseMinutes, Day.Left.LateMinutes));
        Assert.Equal((10, 0), (Day.Right!.UseMinutes, Day.Right.LateMinutes));
        Assert.Equal(
            Enumerable.Repeat((Letters("-30 u30"), Letters(Silent)), 10),
            Late.Select(one => (one.Left!.Pattern, one.Right!.Pattern)));
    }

    [Theory]
    [InlineData(45)]
    [InlineData(null)]
    public void A_runs_first_minute_holds_the_end_of_that_minute_also_when_0_1_0_made_it(int? offsetS)
    {
        Add(First.AddHours(8), Minute("r15", "r15") with { OffsetS = offsetS });
        Start();
        Live(First.AddDays(1), 1, Silent, Silent);

        File(First.AddHours(8), 1, "u60", "u60");

        Assert.Equal((Letters("u45 -15"), 1, 0.75), (Late[0].Left!.Pattern, Day.Left!.MeasuredMinutes, Day.Left.UseMinutes));
    }

    [Fact]
    public void A_removal_that_a_later_run_finds_takes_back_late_seconds_of_the_day_before_and_no_live_one()
    {
        Live(First.AddHours(23).AddMinutes(40), 5, "r60", "r60");
        Start();
        Live(First.AddDays(2), 1, Silent, Silent);
        File(First.AddHours(23), 60, left: "r60");

        File(First.AddDays(1), 1, left: "n60", notWornBeforeS: 1800);
        Assert.Equal((35, 25), (Day.Left!.WornMinutes, Day.Left.NotWornMinutes));

        // Summed again from the journal, it needs the next day's record.
        Start();
        Live(First.AddDays(2).AddMinutes(1), 1, Silent, Silent);
        File(First.AddHours(23), 1, right: "r60");
        Assert.Equal((6, 35), (Day.Right!.WornMinutes, Day.Left!.WornMinutes));
    }

    [Fact]
    public void Walking_that_the_live_sternum_saw_is_no_use_in_a_wrists_log()
    {
        Add(First, Minute(Silent, Silent) with { WalkingS = 30, WalkingPattern = Letters("w30 -30") });
        Start();
        Live(First.AddDays(1), 1, Silent, Silent);

        File(First, 1, "u60", "u60");

        Assert.Equal((Letters("w30 u30"), 0.5, 0.5), (Late[0].Left!.Pattern, Day.Left!.UseMinutes, Day.WalkingMinutes));
    }

    [Fact]
    public void Late_seconds_of_another_measure_spoil_the_day_even_within_a_live_minute()
    {
        Add(First, Minute("u30 -30", "u60") with { Measure = UseMeasures.Gmac2024 });
        Start();
        Live(First.AddDays(1), 1, Silent, Silent);

        File(First, 1, "u60", "u60");

        Assert.Contains("was changed", Day.InvalidReason);
    }

    [Fact]
    public void A_day_whose_minutes_are_gone_gets_no_late_ones()
    {
        var arm = new ArmDay { MeasuredMinutes = 5, WornMinutes = 5 };
        var day =
            new UseDay { Date = new(2026, 6, 1), TimeZone = TimeZoneInfo.Utc.Id, Valid = false, Measure = "gmac", Left = arm };
        _journal.Record(RecordKinds.UseDay, new(First, false), day, UseJson.Default.UseDay);
        Start();
        Live(First.AddDays(1), 1, Silent, Silent);

        File(First, 30, "u60", "u60");

        Assert.Equal((0, 1), (Late.Count, Day.Revision));
    }

    [Theory]
    [InlineData("u30 r30", 0)]
    [InlineData("r60", 1)]
    public void Days_that_await_a_log_are_judged_for_falling_use_only_once_it_has_come(string outing, int alerts)
    {
        _log = new(First.AddDays(4), null, TimeSpan.FromDays(15));
        for (var day = 0; day < 7; day++)
        {
            Start();
            Live(First.AddDays(day), 30, day < 4 ? "u20 r40" : "u5 r55", "r60");
        }

        Start();
        Live(First.AddDays(7), 1, Silent, Silent);
        Assert.Empty(_journal.All<Alert>());
        Assert.Equal(3, _journal.All<UseDay>().Count(day => day is { Valid: true, AwaitedSites: ["wrist-left", "wrist-right"] }));

        for (var day = 4; day < 7; day++) File(First.AddDays(day).AddHours(12), 30, outing, "r60");
        _log = _log with { WorkedUntilUtc = First.AddDays(7) };
        _ledger.Revise(null);

        Assert.Equal(alerts, _journal.All<Alert>().Count(alert => alert.Code == UseAlerts.UseFalling));
        Assert.All(_journal.All<UseDay>().TakeLast(3), day => Assert.Null(day.AwaitedSites));
    }

    [Fact]
    public void A_log_that_never_comes_is_given_up()
    {
        _log = new(First, null, TimeSpan.FromDays(3));
        Live(First, 1, Silent, Silent);
        Start();
        Live(First.AddDays(4).AddMinutes(-1), 1, Silent, Silent);
        Assert.StartsWith("The log of wrist-left and wrist-right is still to come.", Day.InvalidReason);

        Live(First.AddDays(4), 1, Silent, Silent);

        Assert.Equal((2, null), (Day.Revision, Day.AwaitedSites));
        Assert.StartsWith("Both arms were measured for 0 h", Day.InvalidReason);
    }

    [Fact]
    public void Yesterdays_import_is_recorded_at_once_although_the_gateways_clock_is_unsure()
    {
        _ledger.RecordEnded(new(First.AddHours(36), Unsure: true), unsettledS: 0);

        File(First, 30, "u60", "u60");

        Assert.True(Day.Valid);
    }

    [Theory]
    [InlineData(0, null, 72, UseAlerts.SensorSilent)]
    [InlineData(30, null, 30, UseAlerts.SensorUnworn)]
    [InlineData(30, 29, 102, UseAlerts.SensorSilent)]
    public void A_sensor_that_is_away_raises_an_alert_only_if_its_log_shows_no_wear_or_never_comes(
        int backAfterHours, int? movedAfterHours, int alertAfterHours, string code)
    {
        _log = new(First, null, TimeSpan.FromDays(3));
        var context = new MeasureContext(Wrists, _journal) { LogOf = _ => _log, Timeline = new RecordingTimeline(First) };
        var watch = new AbsenceWatch(Site.WristLeft, context, new(context), new("wrist-left"));

        for (var second = 0; second < 110 * 3600; second++)
        {
            if (second == backAfterHours * 3600 + 1)
            {
                var movedUtc = movedAfterHours is { } hours ? First.AddHours(hours) : (DateTime?)null;
                _log = _log with { WorkedUntilUtc = First.AddHours(backAfterHours), MovedUtc = movedUtc };
            }

            watch.Update(second, new(WearState.NoSignal));
        }

        var alert = Assert.Single(_journal.Records(RecordKinds.Alert, First));
        Assert.Equal((code, alertAfterHours), (alert.Data.At("code"), Math.Round((alert.Time - First).TotalHours)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_start_reads_only_the_minutes_of_the_open_day_once_it_knows_which_that_is(bool wasForgotten)
    {
        Live(First.AddHours(20), 240 + 1440 + 100, "u60", "r60");
        if (wasForgotten)
        {
            _journal.Keep(OpenDays.Name, new OpenDays(2, "", [], []), OpenDaysJson.Default.OpenDays);
            Start();
        }

        _minutesRead = 0;

        Start();

        Assert.Equal(100, _minutesRead);
    }

    IEnumerable<RecordEnvelope> IHistory.Records(string kind, DateTime sinceUtc) => _journal.Records(kind, sinceUtc);

    IEnumerable<RecordEnvelope> IHistory.Records(string kind, DateTime sinceUtc, Func<DateTime, bool> isWanted)
    {
        var wanted = _journal.Records(kind, sinceUtc).Where(record => isWanted(record.Time)).ToList();
        _minutesRead += wanted.Count;
        return wanted;
    }

    T? IHistory.Kept<T>(string name, JsonTypeInfo<T> json) where T : class => _journal.Kept(name, json);

    private static string Letters(string runs) =>
        string.Concat(runs.Split(' ').Select(run => new string(run[0], int.Parse(run[1..], null))));

    /// <summary>A second of use has 100 counts, and any other none.</summary>
    private static ArmMinute? Arm(string? runs) => runs is null ? null : new()
    {
        MeasuredS = 0,
        Pattern = Letters(runs),
        Counts = [.. Letters(runs).Where(letter => letter != '-').Select(letter => letter == 'u' ? 100 : 0)],
    };

    private static UseMinute Minute(string? left, string? right) => new()
    {
        Measure = UseMeasures.Gmac,
        AffectedSide = "left",
        DurationS = Letters(left ?? right!).Length,
        Left = Arm(left),
        Right = Arm(right),
    };

    private void Start()
    {
        var context = new MeasureContext(Wrists, _journal)
        {
            History = this,
            LogOf = _ => _log,
            Settings = new() { ArmUse = new() { ValidDayHours = 0.5 } },
        };
        (_ledger, _runS) = (new(context, new UseAlerter(context)), 0);
    }

    private void Live(DateTime fromUtc, int minutes, string left, string right)
    {
        for (var minute = 0; minute < minutes; minute++) Add(fromUtc.AddMinutes(minute), Minute(left, right));
    }

    private void Add(DateTime utc, UseMinute minute)
    {
        var stamp = new Stamp(utc, false);
        minute = minute with { StartS = _runS };
        _runS += minute.DurationS;
        _ledger.RecordEnded(stamp, unsettledS: 0);
        _journal.Record(RecordKinds.UseMinute, stamp, minute, UseJson.Default.UseMinute);
        _ledger.Add(stamp, minute);
    }

    private void File(DateTime fromUtc, int minutes, string? left = null, string? right = null, int notWornBeforeS = 0)
    {
        static ArmSeconds? Seconds(ArmMinute? arm) => arm is null ? null : new(arm, arm.Pattern);
        var record = Minute(left, right);
        if (notWornBeforeS > 0) record = record with { Left = record.Left! with { NotWornBeforeS = notWornBeforeS } };
        var measured = Enumerable.Range(0, minutes).Select(minute => new MeasuredMinute(
            record with { StartS = fromUtc.UnixS() + 60 * minute }, Seconds(record.Left), Seconds(record.Right)));
        Assert.True(_ledger.FileLate(DateOnly.FromDateTime(fromUtc), [.. measured], new LateCutter(Wrists)));
        _ledger.Revise(null);
    }
}
