using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>The whole body at one time. Both sets of angles describe the same trunk, each with its own arm's signs.</summary>
internal readonly record struct BodyPose(JointValues LeftRad, JointValues RightRad, Vec3 HipsM = default, double FacingRad = 0)
{
    /// <summary>Joins two arms that each ask something of the trunk, which does the sum of both.</summary>
    public static BodyPose Join(JointValues leftRad, JointValues rightRad)
    {
        leftRad[Dof.TrunkFlexion] = rightRad[Dof.TrunkFlexion] += leftRad[Dof.TrunkFlexion];
        leftRad[Dof.TrunkBend] = -(rightRad[Dof.TrunkBend] -= leftRad[Dof.TrunkBend]);
        leftRad[Dof.TrunkRotation] = -(rightRad[Dof.TrunkRotation] -= leftRad[Dof.TrunkRotation]);
        return new(leftRad, rightRad);
    }

    public static BodyPose Lerp(in BodyPose from, in BodyPose to, double fraction) => new(
        JointValues.Lerp(from.LeftRad, to.LeftRad, fraction),
        JointValues.Lerp(from.RightRad, to.RightRad, fraction),
        Vec3.Lerp(from.HipsM, to.HipsM, fraction),
        double.Lerp(from.FacingRad, to.FacingRad, fraction));

    public JointValues AnglesRad(Side side) => side == Side.Left ? LeftRad : RightRad;
}

/// <summary>When one drink or reach is made: it leaves the start pose, is at its farthest or at the mouth, and is back.</summary>
internal readonly record struct TrueRepetition(Side Side, double StartS, double ArrivalS, double EndS);

/// <summary>An activity as one person performs it, with time and place counted from its start.</summary>
/// <param name="DurationS">When the next activity starts.</param>
/// <param name="PoseAt">Smooth, and defined after the end too, while the person eases into the next activity.</param>
internal sealed record Bout(double DurationS, Func<double, BodyPose> PoseAt)
{
    public IReadOnlyList<Site> OnTable { get; init; } = [];

    public IReadOnlyList<TrueRepetition> Repetitions { get; init; } = [];
}
