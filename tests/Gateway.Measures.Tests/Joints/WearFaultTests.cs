using Gateway.Accuracy;
using Gateway.Accuracy.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Joints;

public class WearFaultTests
{
    private const string Elbow = "elbowFlexion", Shoulder = "shoulderElevation", Trunk = "trunkFlexion";

    private static IEnumerable<WornArm> People =>
        WornArm.HeldOutDrinkers.Take(5..9).Select(arm => arm.OnRealChest()).Concat(WornArm.Strapped);

    [Theory]
    [InlineData(null, Elbow, Shoulder, Trunk)]
    [InlineData(JointFaultCodes.WristBackwards, Shoulder, Trunk)]
    [InlineData(JointFaultCodes.UpperArmBackwards, Trunk)]
    [InlineData(JointFaultCodes.SternumBackwards, Elbow)]
    [InlineData(JointFaultCodes.Swapped, Trunk)]
    [InlineData(JointFaultCodes.OtherArm, Trunk)]
    [InlineData(JointFaultCodes.NotOnOneArm, Trunk)]
    public void Each_wrong_way_of_wearing_is_named_and_costs_only_the_angles_that_it_spoils(string? code, params string[] kept)
    {
        var way = WearFaultStudy.Ways.Single(way => way.Code == code);
        Assert.All(People.SelectMany(arm => way.Edit(arm).MeasureRepetitions()), joints =>
        {
            Assert.Equal(code is null ? [] : [code], WearFaultStudy.Codes(joints!.Faults));
            Assert.Equal(kept, ((string[])[Elbow, Shoulder, Trunk]).Where(joints.RangeOfMotionDeg.ContainsKey));
            Assert.Equal(kept.Contains(Elbow), joints.Features.ContainsKey("elbowFlexionMaxDeg"));
        });
    }

    [Fact]
    public void Slow_shaking_and_askew_arms_raise_no_alarm_and_do_not_hide_a_backwards_wrist() => Assert.All(
        WornArm.HeldOutDrinkers.Take(5..9)
            .SelectMany(arm => (WornArm[])[arm.Slower(3), arm.Shaking(3, aboutElbow: false), arm.ArmAskew(20)]),
        arm =>
        {
            Assert.All(arm.MeasureRepetitions(), joints => Assert.Null(joints!.Faults));
            Assert.All(arm.Backwards(Segment.Forearm).MeasureRepetitions(), joints => Assert.Null(joints!.LeastElbowFlexionDeg));
        });

    [Fact]
    public void A_dropout_in_mid_movement_raises_no_alarm() => Assert.All(
        WornArm.TuningDrinkers.SelectMany(arm => arm.DroppingOut().MeasureRepetitions()), joints => Assert.Null(joints!.Faults));

    [Fact]
    public void Two_backwards_sensors_are_not_called_swapped() => Assert.All(
        WornArm.Strapped.SelectMany(arm => arm.Backwards(Segment.UpperArm).Backwards(Segment.Forearm).MeasureRepetitions()),
        joints => Assert.Equal(
            [JointFaultCodes.UpperArmBackwards, JointFaultCodes.WristBackwards], WearFaultStudy.Codes(joints!.Faults)));

    [Fact]
    public void Outside_a_task_the_trace_and_the_live_pose_withhold_a_backwards_wrist_s_elbow_too()
    {
        var arm = WornArm.HeldOutDrinkers.First();
        var (trace, _) = TracedAngles.Run(arm.Backwards(Segment.Forearm).BySite, arm.Side, withStartPose: false);
        Assert.All(arm.Truth, truth => Assert.True(double.IsNaN(trace.ElbowDeg(truth.TimeS))));
        Assert.Equal(arm.Truth[1000].ShoulderDeg, trace.ShoulderDeg(arm.Truth[1000].TimeS), 3.0);

        Assert.All(WearFaultStudy.FaultsInDailyWear(Side.Left, Side.Left, Side.Left), Assert.Empty);
        Assert.All(
            WearFaultStudy.FaultsInDailyWear(Side.Left, Side.Left, Side.Left, isWristBackwards: true)[20..],
            codes => Assert.Equal([JointFaultCodes.WristBackwards], codes));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_sensor_put_right_is_judged_afresh_from_the_next_start_pose_or_mounting(bool byMounting)
    {
        var person = new SimulatedPerson(
            new(), Activity.Rest(2), Activity.Drink(Side.Left, 2), Activity.Rest(10), Activity.Drink(Side.Left, 1),
            Activity.Rest(2));
        var (drinks, backwards) = (person.TrueRepetitions().ToList(), Mounting.Parse("-x+z")!);
        var (samples, turnedS) = (person.At(Wearing.Usual), drinks[2].StartS - 5);
        samples[Site.WristLeft] = samples[Site.WristLeft]
            .Select(sample => byMounting || sample.TimeS < turnedS ? backwards.ToStandard(sample) : sample);

        var (found, mountings) = (new List<string[]>(), new Pipeline.Mountings());
        JointsBench.Run(
            byMounting ? samples : samples.Silent(Site.WristLeft, turnedS - 1, turnedS),
            bench =>
            {
                if (bench.Tick == 100 || (!byMounting && bench.Tick == Grid.Ticks(turnedS + 3)))
                    bench.Joints.MarkStartPose(Side.Left);
                if (byMounting && bench.Tick == Grid.Ticks(turnedS)) mountings[Site.WristLeft] = backwards;
                if (bench.Tick != Grid.Ticks(drinks[2].EndS + 1)) return;
                found.AddRange(drinks.Select(drink => bench.Joints.Measure(Side.Left, drink.StartS, drink.EndS)!)
                    .Select(joints => WearFaultStudy.Codes(joints.Faults)));
            },
            context => context with { Mountings = mountings });

        Assert.Equal([[JointFaultCodes.WristBackwards], [JointFaultCodes.WristBackwards], []], found);
    }

    [Fact]
    public void A_backwards_wrist_in_a_recorded_drink_leaves_the_elbow_out_of_its_repetitions_and_its_summary()
    {
        var samples = DrinkingAnglesStudy.Samples(SharedData.PathOf("cases/tasks/wrist-backwards-joints"));
        var results = Bench.Measure(samples, context => context with { RecordedTask = "drinking" });

        Assert.Equal(3, results.Of<Repetition>().Count(drink => drink.Valid));
        Assert.All(results.Of<Repetition>(), drink =>
        {
            Assert.Equal([JointFaultCodes.WristBackwards], WearFaultStudy.Codes(drink.Joints!.Faults));
            Assert.Contains("wrist-left", drink.Joints.MissingSites);
            Assert.DoesNotContain(Elbow, drink.Joints.RangeOfMotionDeg.Keys);
            Assert.Null(drink.Joints.LeastElbowFlexionDeg ?? drink.Joints.InterjointCoordination);
        });
        var summarised = results.Of<Assessment>(ResultKind.Record).Single().Measures.Keys;
        Assert.Contains(JointMeasureNames.ShoulderRangeDeg, summarised);
        Assert.DoesNotContain(summarised, name => name.Contains("elbow", StringComparison.OrdinalIgnoreCase));
    }
}
