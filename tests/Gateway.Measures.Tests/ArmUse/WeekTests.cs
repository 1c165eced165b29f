using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Tests.ArmUse;

public sealed class WeekTests
{
    private static readonly DateTime Monday = new(2026, 10, 19);

    [Fact]
    public void A_week_with_removals_gaps_restarts_and_a_change_of_the_clocks_gives_the_right_days()
    {
        var home = new ScriptedHome(new());

        // The gateway restarts at noon on Tuesday, and is off from Thursday evening to Friday morning.
        home.Run(Monday, At(1, 12), Week);
        home.Run(At(1, 12), At(3, 21), Week);
        home.Run(At(4, 7), At(7, 1), Week);

        var days = home.Journal.All<UseDay>();
        Assert.Equal(Enumerable.Range(0, 7).Select(day => DateOnly.FromDateTime(At(day, 0))), days.Select(day => day.Date));
        Assert.Equal([true, true, true, true, false, true, true], days.Select(day => day.Valid));
        AssertMinutes([120, 120, 90, 120, 70, 120, 140], days.Select(day => day.Left!.UseMinutes));
        AssertMinutes([360, 360, 360, 360, 360, 360, 420], days.Select(day => day.Right!.UseMinutes));
        AssertMinutes([720, 720, 720, 720, 420, 945, 840], days.Select(day => (double?)day.Left!.WornMinutes));
        AssertMinutes([720, 0, 0, 0, 300, 15, 120], days.Select(day => (double?)day.Left!.NotWornMinutes));
        AssertMinutes([0, 720, 720, 720, 720, 480, 540], days.Select(day => (double?)day.Left!.NoSignalMinutes));
        AssertMinutes([720, 720, 720, 660, 420, 945, 840], days.Select(day => (double?)day.PairedMinutes));

        var (tuesday, sunday) = (days[1], days[6]);
        Assert.Equal(1 / 3.0, tuesday.UseRatio!.Value, tolerance: 0.01);
        Assert.Equal(0.5, tuesday.Left!.Coverage);
        AssertMinutes([60, 60, 300], [tuesday.BothArmsMinutes, tuesday.Left.AloneMinutes, tuesday.Right!.AloneMinutes]);
        Assert.Equal((12, 600), (tuesday.Left.Bouts, (int)Math.Round(tuesday.Left.MedianBoutS!.Value / 10) * 10));
        Assert.Equal(3 / Math.Sqrt(2), tuesday.Left.IntensityMps2!.Value, tolerance: 0.02);
        Assert.Equal((1500, 25), (sunday.LengthMinutes, sunday.Hours.Count));
        Assert.Equal([1, 2, 2, 3], sunday.Hours.Skip(1).Take(4).Select(hour => hour.Hour));
        Assert.Equal([null, 10, 10, null], sunday.Hours.Skip(1).Take(4).Select(hour => (int?)(hour.LeftUseMinutes + 0.5)));
        Assert.Empty(home.Journal.All<Alert>());
    }

    [Fact]
    public void Today_and_the_open_minute_are_published_while_live_and_today_survives_a_restart()
    {
        var home = new ScriptedHome(new());

        home.Run(At(0, 9), At(0, 9).AddMinutes(5), (_, _) => Doing.InUse);
        home.Run(At(0, 10), At(0, 10).AddMinutes(1), (_, _) => Doing.Hanging);

        var today = home.Journal.Latest<UseDay>(ResultKind.Retained, UseTopics.Today);
        Assert.Equal((false, false), (today.Complete, today.Valid));
        AssertMinutes([5, 595], [today.Left!.UseMinutes, today.Left.NoSignalMinutes]);
        Assert.InRange(home.Journal.Latest<UseMinute>(ResultKind.Draft, RecordKinds.UseMinute).DurationS, 52, 60);
        Assert.Empty(home.Journal.All<UseDay>());
    }

    [Theory]
    [InlineData(false, null, UseAlerts.SensorUnworn)]
    [InlineData(true, 3, UseAlerts.SensorFlat)]
    [InlineData(true, 80, UseAlerts.SensorSilent)]
    public void A_long_absence_raises_one_alert_however_often_the_gateway_restarts(bool isSilent, int? battery, string code)
    {
        var home = new ScriptedHome(new() { UnwornAlertHours = 1, FlatAlertHours = 0.2, NotWornAfterMinutes = 10 })
        {
            BatteryPercent = battery,
        };
        Doing Script(Side side, DateTime _) => side == Side.Right ? Doing.InUse : isSilent ? Doing.NoSignal : Doing.OnTable;

        for (var run = 0; run < 3; run++) home.Run(At(0, 8 + run), At(0, 8 + run).AddMinutes(45), Script);

        var alert = Assert.Single(home.Journal.All<Alert>());
        Assert.Equal((code, "wrist-left"), (alert.Code, alert.Site));
    }

    private static DateTime At(int day, int hour) => Monday.AddDays(day).AddHours(hour);

    /// <summary>
    /// From 8 to 20, each hour holds 10 min of use of the weak left arm and 30 of the right, 5 of them together.
    /// </summary>
    private static Doing Week(Side side, DateTime clock) => (clock.DayOfWeek, clock.Hour, side) switch
    {
        (DayOfWeek.Monday, < 8 or >= 20, _) when clock < At(1, 0) => Doing.OnTable,
        (DayOfWeek.Wednesday, >= 13 and < 16, Side.Left) => Doing.LyingStill,
        (DayOfWeek.Thursday, 10, Side.Right) => Doing.NoSignal,
        (DayOfWeek.Thursday, 20, Side.Right) when clock.Minute < 30 => Doing.InUse,
        (DayOfWeek.Friday, >= 12 and < 17, Side.Left) => Doing.OnTable,

        // Taken off a quarter of an hour before midnight, which shows only on Sunday.
        (DayOfWeek.Saturday, >= 20, _) => clock.TimeOfDay < new TimeSpan(23, 45, 0) ? Doing.Hanging : Doing.OnTable,
        (DayOfWeek.Sunday, < 2, _) => Doing.OnTable,
        (DayOfWeek.Sunday, 2, _) or (_, >= 8 and < 20, _) =>
            (side == Side.Left ? clock.Minute is >= 35 and < 45 : clock.Minute is >= 10 and < 40) ? Doing.InUse : Doing.Hanging,
        _ => Doing.NoSignal,
    };

    /// <summary>GMAC takes up to a second to follow each change, and a sensor takes two to count as put on.</summary>
    private static void AssertMinutes(double?[] expected, IEnumerable<double?> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a!.Value - b!.Value) < 0.5);
}
