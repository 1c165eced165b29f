using CsCheck;
using Gateway.Motion.Joints;
using Gateway.Motion.Orientation;

namespace Gateway.Motion.Tests.Joints;

public class ArmAnglesTests
{
    private static readonly Heading Sure = new(0, 0);
    private static readonly Vec3 Forward = Vec3.UnitX, Left = Vec3.UnitY, Up = Vec3.UnitZ;

    [Theory]
    [InlineData("left")]
    [InlineData("right")]
    public void An_arm_out_to_its_side_with_the_forearm_up_is_abducted_and_turned_outwards(string arm)
    {
        var side = Sites.ParseSide(arm)!.Value;
        var outwards = side == Side.Left ? Left : -Left;
        var forearm = Pointing(Up, thumb: -outwards);
        var angles = Solve(side, Quat.Identity, Pointing(outwards, thumb: Up), forearm, forearm);

        AssertDegrees([0, 0, 0, 0, 90, -90, 90, 0, 0, 0], angles.Rad);
        Assert.Equal(90, angles.ShoulderElevationRad * Units.DegPerRad, 1e-6);
        Assert.Equal(0, angles.ShoulderPlaneRad, 1e-6);
    }

    [Theory]
    [InlineData("left")]
    [InlineData("right")]
    public void A_hand_that_droops_from_a_palm_down_forearm_is_pronated_and_flexed(string arm)
    {
        var side = Sites.ParseSide(arm)!.Value;
        var inwards = side == Side.Left ? -Left : Left;
        var angles =
            Solve(side, Quat.Identity, Quat.Identity, Pointing(Forward, inwards), Pointing((Forward - Up).Normalized(), inwards));
        AssertDegrees([0, 0, 0, 0, 0, 0, 90, 90, 45, 0], angles.Rad);
    }

    [Fact]
    public void Any_human_pose_is_recovered_on_either_side() => Gen.Select(Gen.Double[-1, 1].Array[10], Gen.Bool).ForEach(
        300,
        drawn =>
        {
            var (given, isLeft) = drawn;
            double[] middleDeg = [20, 0, 0, 50, 40, 0, 70, 0, 0, 0], reachDeg = [60, 30, 45, 70, 60, 90, 80, 100, 80, 35];
            var poseDeg = given.Select((share, i) => middleDeg[i] + share * reachDeg[i]).ToArray();
            AssertDegrees(poseDeg, Posed(isLeft ? Side.Left : Side.Right, JointValues.FromDegrees(poseDeg)).Rad);
        });

    [Fact]
    public void No_angle_jumps_while_a_straight_arm_swings_from_behind_through_hanging_to_overhead()
    {
        static double[] All(ArmAngles angles) =>
            [.. Dofs.All.Select(dof => angles.Rad[dof]), angles.ShoulderElevationRad, angles.ShoulderPlaneRad];
        var sweep = Enumerable.Range(-80, 440)
            .Select(step => All(Posed(Side.Right, JointValues.FromDegrees(0, 0, 0, step * 0.5, 0.7, 20, step * 0.01, 30))))
            .ToList();

        var steps = sweep.Zip(sweep.Skip(1), (before, after) => before.Zip(after, (a, b) => Math.Abs(a - b)))
            .SelectMany(step => step);
        Assert.InRange(steps.Where(double.IsFinite).Max() * Units.DegPerRad, 0, 0.51);
        Assert.All(sweep[..399], angles => Assert.All(angles[..^1], angleRad => Assert.True(double.IsFinite(angleRad))));
        Assert.All(sweep, angles => Assert.True(double.IsFinite(angles[^2])));
    }

    [Fact]
    public void With_no_heading_only_the_angles_that_do_not_need_one_are_given()
    {
        var (upperArm, forearm) = (Earth.Turn(2) * Pointing(Forward, Up), Pointing(Left, Up));
        var angles = ArmAngles.Solve(
            Side.Right, 0, new(Quat.Identity, upperArm, Heading.Unknown), new(upperArm, forearm, Heading.Unknown), default, true);

        Assert.Equal(90, angles.ShoulderElevationRad * Units.DegPerRad, 1e-6);
        Assert.All(Dofs.All.Skip(3), dof => Assert.True(double.IsNaN(angles.Rad[dof])));
    }

    private static Quat Pointing(Vec3 towardsHand, Vec3 thumb) => Quat.FromAxes(thumb, thumb.Cross(towardsHand), -towardsHand);

    private static ArmAngles Solve(Side side, params Quat[] chain) => ArmAngles.Solve(
        side, 0, new(chain[0], chain[1], Sure), new(chain[1], chain[2], Sure), new(chain[2], chain[3], Sure), true);

    private static ArmAngles Posed(Side side, JointValues anglesRad)
    {
        var chain = new Placement[Segments.Count];
        new Skeleton(1.7).Place(anglesRad, chain);
        return Solve(side, Array.ConvertAll(chain, segment => side.Mirror(segment.Orientation)));
    }

    private static void AssertDegrees(double[] expected, JointValues actualRad) =>
        Assert.All(Dofs.All, dof => Assert.Equal(expected[(int)dof], actualRad[dof] * Units.DegPerRad, 1e-6));
}
