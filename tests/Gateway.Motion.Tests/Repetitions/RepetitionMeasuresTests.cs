using Gateway.Motion.Repetitions;
using static Gateway.Motion.Tests.Repetitions.ScriptedWrist;

namespace Gateway.Motion.Tests.Repetitions;

public sealed class RepetitionMeasuresTests
{
    [Fact]
    public void Smoothness_matches_the_published_check_values()
    {
        var speed = Enumerable.Range(-100, 200).Select(i => Math.Exp(-5 * Math.Pow(i / 100.0, 2))).ToArray();

        Assert.Equal(-1.41403, Smoothness.Sparc(speed), 5e-6);
        Assert.Equal(-5.81636, Smoothness.LogDimensionlessJerk(speed), 5e-6);
    }

    [Theory]
    [InlineData(0.021, 20, 2)]
    [InlineData(0.019, 20, 1)]
    [InlineData(0.1, 15, 2)]
    [InlineData(0.1, 14, 1)]
    public void A_movement_unit_rises_20_mm_per_s_and_comes_150_ms_after_the_last(double riseMps, int apartTicks, int units)
    {
        var speed = new double[60];
        (speed[10], speed[10 + apartTicks]) = (0.3, riseMps);

        Assert.Equal(units, Smoothness.MovementUnits(speed));
    }

    [Fact]
    public void A_minimum_jerk_reach_has_its_closed_form_measures()
    {
        var measures =
            Assert.Single(new ScriptedWrist().Wait(3).Reach(durationS: 1.2).Wait(3).Count(RepetitionKind.Reach)).Wrist!;

        // Such a move peaks at 1.875 times its mean speed, and is below 5 % of that for 5.9 % of its time at each end.
        Assert.Equal(1.875 * Target.Length / 1.2, measures.PeakSpeedMps, 0.005);
        Assert.Equal(Target.Length / (1.2 * 0.881), measures.MeanSpeedMps, 0.006);
        Assert.Equal(1.2 * 0.441, measures.TimeToPeakS, 0.02);
        Assert.Equal(Target.Length, measures.PathLengthM, 0.005);
        Assert.Equal(1, measures.MovementUnits);
        Assert.Equal(101, measures.SpeedProfileMps.Length);
        Assert.Equal(measures.PeakSpeedMps, measures.SpeedProfileMps[50], 0.002);
        Assert.Null(measures.Phases);
        Assert.Null(measures.Tremor);
        Assert.Empty(measures.HaltsS);
    }

    [Fact]
    public void Stops_on_the_way_are_halts_and_the_one_at_the_mouth_is_not()
    {
        var wrist = new ScriptedWrist().Wait(3).Move(Glass, 0.9).Wait(2).Move(Mouth, 1.2).Wait(3).Move(Glass, 1.2).Wait(1)
            .Move(Home, 0.9).Wait(3);

        // Each is longer than its wait by the time that the moves on both sides spend below the threshold.
        Assert.Equal([2.14, 1.14], Assert.Single(wrist.Count(RepetitionKind.Drink)).Wrist!.HaltsS, (a, b) =>
            Math.Abs(a - b) < 0.05);
    }

    [Theory]
    [InlineData(3, 0.005)]
    [InlineData(4.4, 0.01)]
    [InlineData(8, 0.001)]
    public void A_tremor_is_reported_and_left_out_of_the_movement(double hz, double amplitudeM)
    {
        var wrist = new ScriptedWrist { TremorHz = hz, TremorM = amplitudeM }.Wait(4).Reach(durationS: 1.2).Wait(4);

        var measures = Assert.Single(wrist.Count(RepetitionKind.Reach)).Wrist!;

        Assert.Equal(hz, measures.Tremor!.Value.FrequencyHz, 0.05);
        Assert.Equal(amplitudeM, measures.Tremor.Value.AmplitudeM, 0.1 * amplitudeM);
        Assert.Equal(1.875 * Target.Length / 1.2, measures.PeakSpeedMps, 0.01);
        Assert.Equal(1, measures.MovementUnits);
    }

    [Fact]
    public void The_phases_of_a_drink_meet_at_the_glass_and_near_the_mouth()
    {
        var drink = Assert.Single(new ScriptedWrist().Wait(3).Drink(atGlassS: 0).Wait(3).Count(RepetitionKind.Drink));
        var phases = drink.Wrist!.Phases!.Value;
        double TimeS(int? tick) => Grid.TimeS(drink.FirstTick + tick!.Value) - 3;

        // The wrist is at 85 % of its rise after 70.1 % of the lift's time.
        Assert.Equal(0.9, TimeS(phases.Lifted), 0.08);
        Assert.Equal(0.9 + 0.701 * 1.2, TimeS(phases.AtMouth.First), 0.04);
        Assert.Equal(3.1 + 0.299 * 1.3, TimeS(phases.AtMouth.Last), 0.04);
        Assert.Equal(4.4, TimeS(phases.PutDown), 0.08);
        Assert.Equal(4, drink.Wrist.MovementUnits);
        Assert.Equal(1.875 * Glass.Length / 0.9, drink.Wrist.ReachPeak!.Value.SpeedMps, 0.01);
        Assert.Equal(0.45, TimeS(0) + drink.Wrist.ReachPeak.Value.TimeS, 0.02);
    }

    [Fact]
    public void A_drink_with_the_glass_already_in_hand_has_no_reach_or_return()
    {
        var wrist = new ScriptedWrist().Wait(3).Move(Mouth, 1.2).Wait(1).Move(Home, 1.2).Wait(3);

        var phases = Assert.Single(wrist.Count(RepetitionKind.Drink)).Wrist!.Phases!.Value;

        Assert.Equal((null, null), (phases.Lifted, phases.PutDown));
    }

    [Fact]
    public void A_trunk_that_leans_about_the_hips_moves_by_the_chord()
    {
        // The pivot is 0.42 m below the sensor, not where the lever assumes it.
        const double RadiusM = 0.42, LeanRad = 0.3, DurationS = 4, Pace = 2 * Math.PI / DurationS;
        var trunk = new TrunkTracker();
        for (var tick = 0; tick < 900; tick++)
        {
            var phase = Pace * Math.Clamp(Grid.TimeS(tick) - 3, 0, DurationS);
            var (lean, rate) = (LeanRad / 2 * (1 - Math.Cos(phase)), LeanRad / 2 * Pace * Math.Sin(phase));
            var quickening = phase is > 0 and < 2 * Math.PI ? LeanRad / 2 * Pace * Pace * Math.Cos(phase) : 0;
            var force = new Vec3(
                RadiusM * rate * rate - Units.GravityMps2 * Math.Cos(lean),
                0,
                RadiusM * quickening - Units.GravityMps2 * Math.Sin(lean));
            trunk.Add(tick, new(0, force, new(0, rate, 0), Marks: SampleMarks.Gyroscope));
        }

        Assert.Equal(2 * RadiusM * Math.Sin(LeanRad / 2), trunk.DisplacementM(300, 700)!.Value, 0.015);
        Assert.Null(trunk.DisplacementM(300, 1000));
    }
}
