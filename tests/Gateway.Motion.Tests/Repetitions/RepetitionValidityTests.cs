using Gateway.Motion.Repetitions;
using static Gateway.Motion.Tests.Repetitions.ScriptedWrist;

namespace Gateway.Motion.Tests.Repetitions;

/// <summary>Each test spoils the second of three repetitions: a drink from 11.7 to 17.4 s, or a reach from 9 to 10 s.</summary>
public sealed class RepetitionValidityTests
{
    private static readonly ScriptedWrist Drinks = new ScriptedWrist().Wait(3).Times(3, wrist => wrist.Drink().Wait(3));

    private static readonly ScriptedWrist Reaches =
        new ScriptedWrist().Wait(3).Times(3, wrist => wrist.Reach().Wait(2).Move(Home, 1).Wait(2));

    [Theory]
    [InlineData(11.5, 12.2)]
    [InlineData(12.0, 12.5)]
    [InlineData(13.2, 13.6)]
    [InlineData(14.2, 14.6)]
    [InlineData(15.4, 16.0)]
    [InlineData(16.8, 17.1)]
    [InlineData(11.0, 16.0)]
    public void A_gap_anywhere_in_a_drink_invalidates_that_drink_alone(double fromS, double toS) =>
        AssertSecondIs(RepetitionFault.Gap, Drinks, RepetitionKind.Drink, During(fromS, toS, _ => null));

    [Theory]
    [InlineData(9.3, 9.6)]
    [InlineData(9.6, 9.9)]
    public void A_gap_in_a_reach_invalidates_it_and_the_way_back_is_still_known(double fromS, double toS) =>
        AssertSecondIs(RepetitionFault.Gap, Reaches, RepetitionKind.Reach, During(fromS, toS, _ => null));

    [Fact]
    public void When_a_gap_hides_the_first_reach_the_way_back_is_not_taken_for_one()
    {
        var found = Reaches.Count(RepetitionKind.Reach, During(2.8, 4.2, _ => null));

        Assert.Equal([RepetitionFault.Gap, null, null], found.Select(each => each.Fault));
        Assert.Equal(Reaches.Truth[1].StartS, Grid.TimeS(found[1].FirstTick), 0.05);
    }

    [Fact]
    public void Whatever_the_wrist_does_and_wherever_the_gaps_fall_repetitions_are_in_order_and_finite()
    {
        var random = new Random(1);
        foreach (var kind in Enumerable.Repeat(Enum.GetValues<RepetitionKind>(), 4).SelectMany(kinds => kinds))
        {
            Vec3 Anywhere() =>
                new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble()) * (0.4 * random.NextDouble());
            var wrist = new ScriptedWrist().Wait(2).Times(40, each =>
                each.Move(Anywhere(), 0.4 + random.NextDouble()).Wait(3 * Math.Pow(random.NextDouble(), 3)));
            var gapEndS = 0.0;

            var found = wrist.Count(kind, sample =>
                (gapEndS = random.Next(2000) == 0 ? sample.TimeS + random.NextDouble() : gapEndS) > sample.TimeS ? null : sample);

            var ticks = found.SelectMany(each => new[] { each.FirstTick, each.LastTick }).ToList();
            Assert.NotEmpty(ticks);
            Assert.Equal(ticks.Order(), ticks);
            Assert.All(found, each => Assert.True(
                each.Wrist is not { } measures || double.IsFinite(measures.Sparc + measures.LogDimensionlessJerk)));
        }
    }

    [Fact]
    public void A_gap_at_rest_or_on_the_way_back_costs_nothing()
    {
        AssertSecondIs(null, Drinks, RepetitionKind.Drink, During(10.0, 10.5, _ => null));
        AssertSecondIs(null, Reaches, RepetitionKind.Reach, During(12.3, 12.7, _ => null));
    }

    [Fact]
    public void A_lost_packet_is_bridged_and_a_long_run_of_them_is_a_gap()
    {
        static ImuSample? Bridge(ImuSample sample) => sample with { Marks = sample.Marks | SampleMarks.Bridged };

        AssertSecondIs(null, Drinks, RepetitionKind.Drink, During(13.2, 13.24, Bridge));
        AssertSecondIs(RepetitionFault.Gap, Drinks, RepetitionKind.Drink, During(13.2, 13.4, Bridge));
    }

    [Fact]
    public void Saturation_invalidates_a_drink() => AssertSecondIs(
        RepetitionFault.Saturation, Drinks, RepetitionKind.Drink, During(13.2, 13.4, sample =>
            sample with { AngularRateRadps = sample.AngularRateRadps * 0.5, Marks = sample.Marks | SampleMarks.Saturated }));

    [Theory]
    [InlineData(1.5, 0)]
    [InlineData(0.4, 0)]
    [InlineData(0, 0.3)]
    [InlineData(0, 0.1)]
    public void A_sensor_that_goes_wrong_for_a_second_gives_drift_and_recovers(double errorMps2, double errorRadps) =>
        AssertSecondIs(RepetitionFault.Drift, Drinks, RepetitionKind.Drink, During(13, 14, sample => sample with
        {
            AccelerationMps2 = sample.AccelerationMps2 + Vec3.UnitX * errorMps2,
            AngularRateRadps = sample.AngularRateRadps + Vec3.UnitY * errorRadps,
        }));

    [Fact]
    public void A_drink_that_the_recording_cuts_off_has_no_measures()
    {
        var found =
            new ScriptedWrist().Wait(3).Drink().Wait(3).Move(Glass, 1).Move(Mouth, 1).Move(Glass, 1).Count(RepetitionKind.Drink);

        Assert.Equal([null, RepetitionFault.NoRest], found.Select(each => each.Fault));
        Assert.Null(found[1].Wrist);
    }

    [Theory]
    [InlineData(9.05)]
    [InlineData(9.25)]
    [InlineData(9.8)]
    public void Saturation_anywhere_in_a_reach_invalidates_that_reach_alone(double atS) => AssertSecondIs(
        RepetitionFault.Saturation, Reaches, RepetitionKind.Reach, During(atS, atS + 0.1, sample =>
            sample with { AngularRateRadps = new(0, 4.3, 0), Marks = sample.Marks | SampleMarks.Saturated }));

    [Theory]
    [InlineData(12, 0.2)]
    [InlineData(0.2, 12)]
    public void A_drink_that_a_long_rest_at_the_glass_cuts_in_two_is_not_measured_as_a_quick_one(double liftS, double putDownS)
    {
        var found = new ScriptedWrist().Wait(3).Drink().Wait(3)
            .Move(Glass, 0.9).Wait(liftS).Move(Mouth, 1.2).Wait(1).Move(Glass, 1.3).Wait(putDownS).Move(Home, 0.9)
            .Wait(3).Drink().Wait(3).Count(RepetitionKind.Drink);

        Assert.Equal([null, RepetitionFault.Partial, null], found.Select(each => each.Fault));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_task_that_is_stopped_during_a_halt_gives_that_reach_no_measures(int wholeReaches)
    {
        var wrist = new ScriptedWrist().Wait(3).Times(wholeReaches, each => each.Reach().Wait(2).Move(Home, 1).Wait(2))
            .Move(Target * 0.6, 0.7).Wait(4);

        var found = wrist.Count(RepetitionKind.Reach, isCutShort: true);

        Assert.Equal([.. new RepetitionFault?[wholeReaches], RepetitionFault.Partial], found.Select(each => each.Fault));
    }

    [Fact]
    public void A_drink_whose_hand_stays_at_the_glass_is_partial() => Assert.Equal(
        RepetitionFault.Partial,
        Assert.Single(new ScriptedWrist().Wait(3).Move(Glass, 1).Move(Mouth, 1.2).Move(Glass, 1.2).Wait(5)
            .Count(RepetitionKind.Drink)).Fault);

    [Fact]
    public void A_halting_hand_is_not_counted_or_called_back_before_it_has_arrived()
    {
        var wrist = new ScriptedWrist().Wait(3).Reach().Wait(2).Move(Home, 1).Wait(2).Move(Target * 0.6, 0.7).Wait(4);
        var (counter, tick) = (new RepetitionCounter(RepetitionKind.Reach, _ => { }), 0);
        foreach (var sample in wrist.Samples()) counter.Update(tick++, sample, null);

        counter.Look();

        Assert.Equal((1, false), (counter.Provisional.Count, counter.AwaitsReturn));
    }

    [Fact]
    public void A_trip_that_never_comes_back_is_partial() => Assert.Equal(
        RepetitionFault.Partial,
        Assert.Single(new ScriptedWrist().Wait(3).Move(Target, 1).Wait(5).Count(RepetitionKind.OutAndBack)).Fault);

    [Fact]
    public void In_a_recording_that_begins_in_a_reach_the_way_back_is_not_taken_for_one()
    {
        var wrist = new ScriptedWrist().Move(Target, 1.4).Wait(2).Move(Home, 1).Wait(2)
            .Times(2, each => each.Reach().Wait(2).Move(Home, 1).Wait(2));

        var found = wrist.Count(RepetitionKind.Reach);

        Assert.Equal(2, found.Count);
        Assert.Equal(wrist.Truth[0].StartS, Grid.TimeS(found[0].FirstTick), 0.05);
    }

    private static Func<ImuSample, ImuSample?> During(double fromS, double toS, Func<ImuSample, ImuSample?> spoil) =>
        sample => sample.TimeS >= fromS && sample.TimeS < toS ? spoil(sample) : sample;

    private static void AssertSecondIs(
        RepetitionFault? fault, ScriptedWrist wrist, RepetitionKind kind, Func<ImuSample, ImuSample?> spoil)
    {
        var found = wrist.Count(kind, spoil);

        Assert.Equal([null, fault, null], found.Select(each => each.Fault));
        Assert.Equal(wrist.Truth[2].StartS, Grid.TimeS(found[2].FirstTick), 0.05);
        Assert.Equal(found[0].Wrist!.PeakSpeedMps, found[2].Wrist!.PeakSpeedMps, 0.02);
    }
}
