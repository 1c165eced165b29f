using Gateway.Accuracy.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Measures.Tests.Joints;

public class UprightTests
{
    private static WornArm Drinker => WornArm.HeldOutDrinkers.Last();

    [Theory]
    [InlineData(24)]
    [InlineData(45)]
    [InlineData(60)]
    public void A_sloping_chest_keeps_its_start_pose(double slopeDeg) =>
        AssertShouldersMatchTheCameras(Drinker.Sloping(slopeDeg), JointAlignments.StartPose, fault: null);

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void A_tremor_spoils_neither_the_start_pose_nor_the_elbow(double frequencyHz)
    {
        var arm = Drinker.OnRealChest().Shaking(frequencyHz, aboutElbow: true);
        AssertShouldersMatchTheCameras(arm, JointAlignments.StartPose, fault: null);
        Assert.InRange(RealBodyAnglesStudy.Measure(arm, withStartPose: true).Elbow.WholeRmseDeg, 0, 3);
    }

    [Fact]
    public void A_start_pose_that_the_sternum_missed_is_flagged_and_ordinary_wear_stands_in()
    {
        var arm = Drinker.Sloping(35);
        arm = arm.With(Segment.Trunk, arm.Samples[(int)Segment.Trunk].Where(sample => sample.TimeS > 1.5));
        AssertShouldersMatchTheCameras(arm, JointAlignments.OrdinaryWear, JointFaultCodes.NoStartPose);
    }

    [Theory]
    [InlineData(85)]
    [InlineData(-55)]
    public void A_chest_that_is_not_upright_in_the_start_pose_is_flagged_and_gives_no_angle(double slopeDeg) =>
        Assert.All(Drinker.Sloping(slopeDeg).MeasureRepetitions(), joints =>
        {
            Assert.Equal([JointFaultCodes.SternumNotUpright], WearFaultStudy.Codes(joints!.Faults));
            Assert.Null(joints.PeakShoulderElevationDeg ?? joints.TrunkLeanDeg);
            Assert.NotNull(joints.LeastElbowFlexionDeg);
        });

    [Fact]
    public void With_no_start_pose_ordinary_wear_aligns_a_real_chest()
    {
        var strapped = WornArm.Strapped.Select(arm => RealBodyAnglesStudy.Measure(arm, withStartPose: false).Shoulder).ToList();
        Assert.InRange(strapped.Average(shoulder => shoulder.RmseDeg), 0, 4.5);
        Assert.All(strapped, shoulder => Assert.InRange(shoulder.Coverage, 0.99, 1));
        Assert.InRange(RealBodyAnglesStudy.Measure(Drinker.OnRealChest(), withStartPose: false).Shoulder.WholeRmseDeg, 0, 3);
    }

    [Fact]
    public void A_backwards_sternum_gives_no_angle_outside_a_task_either()
    {
        var arm = Drinker.Sloping(35).Backwards(Segment.Trunk);
        var (trace, poses) = TracedAngles.Run(arm.BySite, arm.Side, withStartPose: false);

        Assert.All(arm.Truth, truth => Assert.True(double.IsNaN(trace.ShoulderDeg(truth.TimeS))));
        Assert.Contains("sternum", (arm.Side == Side.Left ? poses[^1].Left : poses[^1].Right)!.MissingSites);
    }

    private static void AssertShouldersMatchTheCameras(WornArm arm, string alignment, string? fault)
    {
        var measured = arm.MeasureRepetitions();
        Assert.Equal(arm.Repetitions.Length, measured.Count);
        Assert.All(measured.Zip(arm.Repetitions), each =>
        {
            var (joints, (startS, endS)) = each;
            Assert.Equal(alignment, joints!.Alignment);
            Assert.Equal(fault is null ? [] : [fault], WearFaultStudy.Codes(joints.Faults));
            var peakDeg = arm.Truth[Grid.Ticks(startS)..Grid.Ticks(endS)].Max(truth => truth.ShoulderDeg);
            Assert.Equal(peakDeg, joints.PeakShoulderElevationDeg!.Value, 3.0);
        });
    }
}
