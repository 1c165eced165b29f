using Gateway.Motion.Wear;

namespace Gateway.Motion.Tests.ArmUse;

public sealed class WearDetectorTests
{
    private const long Alone = int.MaxValue, InCompany = 0;

    private static readonly Vec3 Flat = new(0, 0, 9.8), InLap = new(-3, 5, 7.9);

    private readonly WearDetector _detector = new(patienceS: 1800);

    [Theory]
    [InlineData(true, Alone, null, false, 30)]
    [InlineData(false, Alone, null, false, 90)]
    [InlineData(true, InCompany, null, false, 90)]
    [InlineData(false, InCompany, null, false, 240)]
    [InlineData(true, Alone, 32.0, false, 240)]
    [InlineData(false, InCompany, 24.0, false, 5)]
    [InlineData(false, InCompany, null, true, 5)]
    public void Stillness_is_a_removal_sooner_or_later_as_the_other_evidence_says(
        bool liesFlat, long othersStillS, double? temperatureC, bool walks, int minutes)
    {
        var up = liesFlat ? Flat : InLap;
        _detector.Update(new(up, 2, TemperatureC: temperatureC is null ? null : 32), Alone, false);

        var seconds = Enumerable.Range(0, 5 * 3600)
            .Select(_ => _detector.Update(new(up, 0.03, TemperatureC: temperatureC), othersStillS, walks))
            .ToList();

        var found = seconds.FindIndex(second => second.State == WearState.NotWorn);
        Assert.Equal((minutes * 60 - 1, minutes * 60 - 1), (found, seconds[found].NotWornBeforeS));
        Assert.All(seconds[(found + 1)..], second => Assert.Equal(new(WearState.NotWorn), second));
    }

    [Fact]
    public void A_sensor_on_its_side_is_on_a_table_as_one_on_its_face_is()
    {
        var seconds =
            Enumerable.Range(0, 90 * 60).Select(_ => _detector.Update(new(new(0.3, -9.8, 0.2), 0.03), InCompany, false));

        Assert.Equal(WearState.NotWorn, seconds.ToList()[^1].State);
    }

    [Fact]
    public void A_weak_arm_that_only_shifts_by_two_degrees_now_and_then_is_worn_all_day()
    {
        var states = Enumerable.Range(0, 12 * 3600).Select(second =>
        {
            var shift = Quat.FromAxisAngle(Vec3.UnitX, second / 1500 % 2 * 2 * Units.RadPerDeg);
            return _detector.Update(new(shift.Rotate(Flat), 0.03), Alone, false).State;
        });

        Assert.Equal([WearState.Worn], states.Distinct());
    }

    [Fact]
    public void A_knock_on_the_table_is_not_wear_but_three_seconds_of_handling_are()
    {
        WearState After(int seconds, double spreadMps2) =>
            Enumerable.Range(0, seconds).Select(_ => _detector.Update(new(Flat, spreadMps2), Alone, false).State).ToList()[^1];

        Assert.Equal(
            [WearState.NotWorn, WearState.NotWorn, WearState.NotWorn, WearState.Worn],
            [After(1800, 0.03), After(2, 1), After(20, 0.03), After(3, 1)]);
    }

    [Fact]
    public void A_short_gap_counts_towards_stillness_and_a_long_one_starts_it_afresh()
    {
        int StillAfterGap(int gapS)
        {
            var detector = new WearDetector(1800);
            for (var second = 0; second < 100 + gapS; second++)
                detector.Update(second < 100 ? new(Flat, 0.03) : null, Alone, false);
            return detector.Update(new(Flat, 0.03), Alone, false).StillS;
        }

        Assert.Equal((111, 1), (StillAfterGap(10), StillAfterGap(600)));
    }
}
