using Gateway.Accuracy.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Joints;

public class LivePoseTests
{
    [Fact]
    public void The_pose_is_published_only_while_it_is_asked_for()
    {
        var results = JointsBench.Run(new SimulatedPerson(new(), Activity.Rest(10)).At(Wearing.Usual), bench =>
        {
            if (bench.Tick == 50) Assert.Contains("0 to 600", bench.Send(StreamPose.Command, """{ "durationS": 601 }""").Error);
            if (bench.Tick == 100) bench.Send(StreamPose.Command, """{ "durationS": 2 }""");
            if (bench.Tick == 500) bench.Send(StreamPose.Command);
            if (bench.Tick == 600) bench.Send(StreamPose.Command, """{ "durationS": 0 }""");
        });

        var poses = results.Of<LivePose>(ResultKind.Live);
        Assert.Equal([.. Enumerable.Range(11, 20), .. Enumerable.Range(51, 10)], poses.Select(pose => TickOf(pose) / 10));
        Assert.Equal(["hand-left"], poses[^1].Left!.MissingSites);
        Assert.Null(poses[^1].Right!.ElbowFlexionDeg);
    }

    [Fact]
    public void One_wrist_alone_is_refused_with_the_sensors_that_would_do() =>
        JointsBench.Run(
            new SimulatedPerson(new(), Activity.Rest(1)).At(Site.WristLeft),
            bench => Assert.Contains("upper arm", bench.Send(StreamPose.Command).Error));

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    [InlineData(4, true)]
    public void After_a_dropout_in_mid_movement_the_angles_are_missing_and_then_found_again(int seed, bool hasMagnetometer)
    {
        var person = new SimulatedPerson(
            new() { Seed = seed, HasMagnetometer = hasMagnetometer }, Activity.Rest(3), Activity.FreeMovement(80));
        var truth = person.TruePoses().ToArray();
        var poses = JointsBench.Run(
            person.At(Wearing.Usual).Silent(Site.UpperArmLeft, 20, 25), bench => bench.Send(StreamPose.Command))
            .Of<LivePose>(ResultKind.Live);

        Assert.All(poses.Where(pose => TickOf(pose) is > 2000 and < 2500), pose => Assert.Null(pose.Left!.ElbowFlexionDeg));
        Assert.All(poses.Where(pose => TickOf(pose) > 5000), pose => Assert.All(Dofs.All.Take(3..8), dof => Assert.Equal(
            truth[TickOf(pose)].LeftRad[dof] * Units.DegPerRad,
            SimulatedAnglesStudy.InOrder(pose.Left)[(int)dof] ?? double.NaN,
            8.0)));
    }

    [Fact]
    public void Turning_round_is_not_reported_as_a_twisted_trunk()
    {
        var person = new SimulatedPerson(new(), Activity.Stand(3), Activity.Turn(180), Activity.Stand(8));
        var rotations = JointsBench.Run(person.At(Site.Sternum), bench => bench.Send(StreamPose.Command))
            .Of<LivePose>(ResultKind.Live).ConvertAll(pose => pose.Left!.TrunkRotationDeg);

        Assert.Null(rotations[60]);
        Assert.Equal(0, rotations[^1]!.Value, 1.0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Wrist_and_sternum_are_linked_by_the_joints_or_else_for_a_while_by_a_start_pose(bool hasUpperArm)
    {
        var person = new SimulatedPerson(new(), Activity.Rest(3), Activity.Chores(400));
        var seen = new Dictionary<long, double?>();
        JointsBench.Run(person.At(hasUpperArm ? Wearing.Usual : [Site.Sternum, Site.WristLeft]), bench =>
        {
            if (bench.Tick == 200) bench.Joints.MarkStartPose(Side.Left);
            if (bench.Tick % 100 == 0) seen[bench.Tick / 100] = bench.Joints.WristToSternumRad(Side.Left);
        });

        // Each filter starts with the least rotation that levels its sensor, which fixes its earth frame.
        double FrameRad(Site site) => ArmAngles.TwistRad(person.TruePlacements(site).First().Orientation
            * Motion.Orientation.Earth.Level(person.Samples(site).First().AccelerationMps2).Inverse());
        var errorRad = Motion.Orientation.Earth.Wrap(seen[30]!.Value - (FrameRad(Site.WristLeft) - FrameRad(Site.Sternum)));
        Assert.Null(seen[1]);
        Assert.Equal(0, errorRad * Units.DegPerRad, hasUpperArm ? 5.0 : 12.0);
        Assert.Equal(hasUpperArm, seen[400] is not null);
    }

    private static int TickOf(LivePose pose) => Grid.Ticks((pose.Time - DateTime.UnixEpoch).TotalSeconds);
}
