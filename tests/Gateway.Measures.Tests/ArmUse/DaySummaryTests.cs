using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>What a day says of its two arms, and when it declines to. The left is affected.</summary>
public sealed class DaySummaryTests
{
    private static readonly DateTime Midnight = new(2026, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly UseMinute Usual = new()
    {
        Measure = UseMeasures.Gmac,
        AffectedSide = "left",
        DurationS = 60,
        Left = Arm(new string('u', 10) + new string('r', 50), [.. Enumerable.Repeat(10, 60)]),
        Right = Arm(new string('u', 40) + new string('r', 20), [.. Enumerable.Repeat(30, 60)]),
    };

    [Theory]
    [InlineData(UseMeasures.Gmac, 0.25)]
    [InlineData(UseMeasures.Gmac2022, 0.25)]
    [InlineData(UseMeasures.Gmac2024, null)]
    [InlineData(UseMeasures.Learned, null)]
    public void A_ratio_is_given_only_if_both_arms_have_the_same_rules(string measure, double? ratio)
    {
        var day = Sum(Enumerable.Repeat(Usual with { Measure = measure }, 600));

        Assert.Equal((true, ratio, ratio is null), (day.Valid, day.UseRatio, day.UseRatioWithheld is not null));
        Assert.Equal((100, 1), (day.Left!.UseMinutes, day.ByCounts!.UseRatio));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(700)]
    public void The_day_of_an_upgrade_says_so_and_gives_neither_a_ratio_nor_part_of_its_counts(int minutesAfter)
    {
        var old = Usual with
        {
            Measure = UseMeasures.Gmac2024,
            Left = Usual.Left! with { Counts = null },
            Right = Usual.Right! with { Counts = null },
        };

        var day = Sum([old, .. Enumerable.Repeat(Usual, minutesAfter)]);

        Assert.Equal((false, null, null, null), (day.Valid, day.UseRatio, day.ByCounts, day.Left!.Counts));
        Assert.Contains("measure", day.InvalidReason);
    }

    [Fact]
    public void Counts_are_compared_over_the_seconds_in_which_both_sensors_were_worn()
    {
        // Left and right: 10 and 40, 0 and 20, 1 and 0 (neither active), 30 and 30, 5 and 50, then two that are not paired.
        var minute = Usual with
        {
            DurationS = 8,
            Left = Arm("u-rrw?nu", [10, 0, 1, 30, 5, 99, 7]),
            Right = Arm("uururun-", [40, 8, 20, 0, 30, 50, 99]),
        };

        var day = Sum([minute]);

        Assert.Equal((53, 148), (day.Left!.Counts, day.Right!.Counts));
        Assert.Equal(3 / 4.0, day.ByCounts!.UseRatio);
        Assert.Equal((Math.Log(10 / 40.0) + Math.Log(5 / 50.0)) / 2, day.ByCounts.MagnitudeRatio, tolerance: 0.011);
        Assert.Equal((30 / 50.0 + 1 + 0 + 45 / 55.0) / 4, day.ByCounts.LateralityIndex, tolerance: 0.001);
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_sensor_that_sleeps_whenever_it_rests_spoils_the_day_and_one_with_as_many_gaps_by_chance_does_not(
        bool sleeps, bool isValid)
    {
        var (home, chance) = (new ScriptedHome(new() { ValidDayHours = 1 }), new Random(1));
        Doing Script(Side side, DateTime clock) => (clock.Minute % 6, side) switch
        {
            ( >= 3, Side.Left) when sleeps => Doing.NoSignal,
            (_, Side.Left) when !sleeps && chance.Next(2) == 0 => Doing.NoSignal,
            ( < 2, _) => Doing.InUse,
            _ => Doing.LyingStill,
        };

        home.Run(new(2026, 6, 1, 21, 0, 0), new(2026, 6, 2, 0, 8, 0), Script);

        var day = Assert.Single(home.Journal.All<UseDay>());
        Assert.Equal((isValid, isValid), (day.Valid, day.UseRatio is not null));
    }

    private static ArmMinute Arm(string pattern, int[] counts) => new() { MeasuredS = 0, Pattern = pattern, Counts = counts };

    private static UseDay Sum(IEnumerable<UseMinute> minutes) => new DaySummary(
        DateOnly.FromDateTime(Midnight),
        [.. minutes.Select((minute, at) => new LedgerMinute(new(Midnight.AddMinutes(at), false), minute, TimeZoneInfo.Utc))],
        new([Site.WristLeft, Site.WristRight], new MemoryJournal()) { Patient = new() { TimeZone = TimeZoneInfo.Utc } })
        .Describe(Midnight.AddDays(1));
}
