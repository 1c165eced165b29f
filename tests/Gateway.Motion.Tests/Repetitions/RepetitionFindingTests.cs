using Gateway.Motion.Repetitions;
using static Gateway.Motion.Tests.Repetitions.ScriptedWrist;

namespace Gateway.Motion.Tests.Repetitions;

public sealed class RepetitionFindingTests
{
    private static readonly Vec3 Nudge = new(0.02, 0.03, 0.02);

    [Theory]
    [InlineData(0.2, 1, 1)]
    [InlineData(0.2, 8, 1)]
    [InlineData(1.4, 1, 1)]
    [InlineData(0.5, 2, 3)]
    [InlineData(5, 1, 1)]
    public void A_drink_is_one_repetition_despite_hesitating_pausing_or_going_slowly(
        double atGlassS, double atMouthS, double slowness) =>
        AssertFound(Resting().Times(3, wrist => wrist.Drink(atGlassS, atMouthS, slowness).Wait(3)), RepetitionKind.Drink);

    [Theory]
    [InlineData(0)]
    [InlineData(0.4)]
    [InlineData(1.2)]
    public void Drinks_with_little_or_no_rest_between_are_told_apart(double restS) =>
        AssertFound(Resting().Times(12, wrist => wrist.Drink().Wait(restS)).Wait(2), RepetitionKind.Drink);

    [Fact]
    public void Fidgeting_between_drinks_is_no_part_of_them() => AssertFound(
        Resting().Times(3, wrist => wrist.Move(Nudge, 0.4).Move(Home, 0.4).Wait(1.5).Drink().Wait(1.3)
            .Move(new(0.05, 0, 0.08), 0.6).Move(Home, 0.6).Wait(2.5)),
        RepetitionKind.Drink);

    [Fact]
    public void A_long_struggle_to_grasp_the_glass_is_part_of_the_drink() => AssertFound(
        Resting().Repetition(wrist => wrist.Move(Glass, 1)
            .Times(4, grasping => grasping.Move(Glass + Nudge * 0.2, 0.7).Move(Glass, 0.7))
            .Move(Mouth, 1.2).Move(Glass, 1.2).Move(Home, 1)).Wait(3),
        RepetitionKind.Drink);

    [Fact]
    public void A_failed_lift_and_a_second_sip_are_part_of_the_drink() => AssertFound(
        Resting().Repetition(wrist => wrist.Move(Glass, 1).Move(Glass + Vec3.UnitZ * 0.15, 0.8).Move(Glass, 0.8)
            .Move(Mouth, 1.2).Move(Mouth - Vec3.UnitZ * 0.12, 0.7).Move(Mouth, 0.7).Move(Glass, 1.2).Move(Home, 1)).Wait(3),
        RepetitionKind.Drink);

    [Theory]
    [InlineData(2, 2, 2)]
    [InlineData(0.5, 0.8, 0.5)]
    [InlineData(0, 1, 0)]
    [InlineData(1.3, 3, 1.3)]
    [InlineData(20, 1, 20)]
    public void The_way_back_from_a_reach_is_no_repetition(double atTargetS, double wayBackS, double atHomeS) => AssertFound(
        Resting().Times(8, wrist => wrist.Reach().Wait(atTargetS).Move(Home, wayBackS).Wait(atHomeS)).Wait(2),
        RepetitionKind.Reach);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 2.5)]
    [InlineData(0.3, 4)]
    public void A_hand_that_slides_with_little_turning_is_not_taken_for_still(double turning, double durationS) => AssertFound(
        new ScriptedWrist { Turning = turning }.Wait(3)
            .Times(3, wrist => wrist.Reach(durationS).Wait(2).Move(Home, durationS).Wait(2)),
        RepetitionKind.Reach,
        withinS: 0.1 * durationS);

    [Fact]
    public void A_reach_in_fits_and_starts_is_one_repetition_and_so_is_its_way_back_none() => AssertFound(
        Resting().Times(3, wrist => wrist
            .Repetition(reach => reach.Move(Target * 0.15, 0.6).Wait(0.3).Move(Target * 0.6, 0.8).Wait(1.3).Move(Target, 0.9))
            .Wait(2.5).Move(Target * 0.5, 1).Wait(2.5).Move(Home, 1).Wait(2.5)),
        RepetitionKind.Reach);

    [Fact]
    public void Fidgeting_between_reaches_is_not_counted() => AssertFound(
        Resting().Move(Nudge, 0.4).Move(Home, 0.4).Wait(1.2).Times(3, wrist => wrist.Reach().Wait(2).Move(Home, 1).Wait(1.5)
            .Move(new(0.03, 0.09, 0), 0.6).Move(Home, 0.6).Wait(1.2)),
        RepetitionKind.Reach);

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.3, 2.5)]
    [InlineData(4, 0.5)]
    public void A_trip_to_a_target_and_back_is_one_repetition(double atTargetS, double atHomeS) => AssertFound(
        Resting().Times(6, wrist => wrist.Repetition(trip => trip.Move(new(0.2, -0.2, 0.25), 1.2).Wait(atTargetS).Move(Home, 1.2))
            .Wait(atHomeS)).Wait(2),
        RepetitionKind.OutAndBack);

    [Theory]
    [InlineData(0.002, 0, 0.12)]
    [InlineData(0.005, 0.001, 0.3)]
    [InlineData(0.01, 0, 0.12)]
    [InlineData(0, 0.002, 0.12)]
    public void An_arm_that_is_never_quite_still_is_measured(double tremorM, double swayM, double withinS)
    {
        ScriptedWrist Restless() => new ScriptedWrist { TremorM = tremorM, SwayM = swayM }.Wait(3);

        AssertFound(Restless().Times(4, wrist => wrist.Drink().Wait(3)), RepetitionKind.Drink, withinS);
        AssertFound(Restless().Times(4, wrist => wrist.Reach().Wait(2).Move(Home, 1).Wait(2.5)), RepetitionKind.Reach, withinS);
    }

    [Theory]
    [InlineData(0.2, 2)]
    [InlineData(0.5, 4)]
    [InlineData(0.8, 7)]
    public void A_halt_anywhere_in_a_reach_belongs_to_it(double share, double haltS) => AssertFound(
        Resting().Times(4, wrist => wrist.Repetition(reach => reach.Move(Target * share, 0.8).Wait(haltS).Move(Target, 0.8))
            .Wait(2).Move(Home, 1).Wait(2)),
        RepetitionKind.Reach);

    [Theory]
    [InlineData(0.15, 0)]
    [InlineData(-0.15, 0)]
    [InlineData(0, 0.15)]
    [InlineData(0.1, -0.1)]
    public void A_shift_of_the_hand_beforehand_is_neither_a_repetition_nor_part_of_one(double forwardM, double leftM)
    {
        var shiftM = new Vec3(forwardM, leftM, 0);
        ScriptedWrist Shifted() => Resting().Move(shiftM, 0.8).Wait(3);

        AssertFound(
            Shifted()
                .Times(3, wrist => wrist.Repetition(reach => reach.Move(shiftM + Target, 1)).Wait(2).Move(shiftM, 1).Wait(2)),
            RepetitionKind.Reach);
        AssertFound(
            Shifted().Times(3, wrist => wrist.Repetition(drink => drink.Move(shiftM + Glass, 0.9).Move(shiftM + Mouth, 1.2)
                .Move(shiftM + Glass, 1.2).Move(shiftM, 0.9)).Wait(3)),
            RepetitionKind.Drink);
    }

    [Fact]
    public void Someone_who_leans_to_the_cup_and_lifts_it_by_7_cm_is_measured() => AssertFound(
        Resting().Times(3, wrist => wrist.Repetition(drink => drink
            .Move(Glass * 0.5 + Vec3.UnitZ * 0.035, 0.5).Move(Glass, 0.5).Wait(0.6).Move(new(0.12, 0.09, 0.07), 1).Wait(1.5)
            .Move(Glass, 1).Wait(0.3).Move(Home, 0.9)).Wait(3)),
        RepetitionKind.Drink);

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Reaching_without_lifting_leaves_records_that_say_so(double riseM)
    {
        var wrist = Resting().Times(3, each => each.Move(Target with { Z = riseM }, 1).Wait(1).Move(Home, 1).Wait(2));

        Assert.Equal(Enumerable.Repeat<RepetitionFault?>(RepetitionFault.NoLift, 3), Faults(wrist, RepetitionKind.Drink));
    }

    [Fact]
    public void A_reach_that_rises_a_little_is_no_drink() => Assert.Equal(
        [RepetitionFault.NoLift],
        Faults(Resting().Times(3, wrist => wrist.Reach().Wait(1).Move(Home, 1).Wait(2)), RepetitionKind.Drink).Distinct());

    [Fact]
    public void A_try_at_a_drink_that_never_leaves_the_table_has_its_record_among_the_others() => Assert.Equal(
        [null, RepetitionFault.NoLift, null],
        Faults(Resting().Drink().Wait(3).Move(Glass, 1).Wait(3).Move(Home, 1).Wait(3).Drink().Wait(3), RepetitionKind.Drink));

    [Theory]
    [InlineData(0.42, "TooSmall")]
    [InlineData(2.3, "OffTask")]
    public void A_reach_unlike_the_others_has_a_record_and_hides_none_of_them(double share, string fault)
    {
        var wrist = Resting().Move(Target * share, 1).Wait(2).Move(Home, 1).Wait(2)
            .Times(4, each => each.Reach().Wait(2).Move(Home, 1).Wait(2));

        Assert.Equal([Enum.Parse<RepetitionFault>(fault), null, null, null, null], Faults(wrist, RepetitionKind.Reach));
    }

    [Fact]
    public void Long_rests_between_repetitions_change_nothing() => AssertFound(
        Resting().Wait(100).Times(3, wrist => wrist.Reach().Wait(30).Move(Home, 1).Wait(70)), RepetitionKind.Reach);

    [Fact]
    public void Rest_is_nothing() => Assert.Empty(Resting().Wait(150).Count(RepetitionKind.Reach));

    private static IEnumerable<RepetitionFault?> Faults(ScriptedWrist wrist, RepetitionKind kind) =>
        wrist.Count(kind).Select(each => each.Fault);

    private static ScriptedWrist Resting() => new ScriptedWrist().Wait(3);

    /// <summary>Every repetition and no other, valid, with both ends near the true ones.</summary>
    private static void AssertFound(ScriptedWrist wrist, RepetitionKind kind, double withinS = 0.12)
    {
        var found = wrist.Count(kind);

        var report = string.Join("; ", found.Select(each =>
            $"{each.FirstTick}-{each.LastTick} {each.Fault}"));
        Assert.True(
            found.Count == wrist.Truth.Count && found.Zip(wrist.Truth).All(pair =>
                pair.First.Fault is null
                && Math.Abs(Grid.TimeS(pair.First.FirstTick) - pair.Second.StartS) <= withinS
                && Math.Abs(Grid.TimeS(pair.First.LastTick) - pair.Second.EndS) <= withinS),
            $"Expected {string.Join("; ", wrist.Truth)}\nFound {report}");
    }
}
