namespace Gateway.Motion.Joints;

/// <summary>A segment's orientation, and the position of the joint at its inner end.</summary>
internal readonly record struct Placement(Quat Orientation, Vec3 PositionM)
{
    /// <summary>Where a point that is fixed in the segment lies.</summary>
    public Vec3 Locate(Vec3 localM) => PositionM + Orientation.Rotate(localM);
}

/// <summary>The trunk and a right arm as a chain of rigid segments, with the hips at the origin, facing along x.</summary>
internal sealed class Skeleton(double heightM)
{
    // Shares of body height (Winter, as Allen 2020 uses them).
    private const double HalfShoulderWidth = 0.129;
    private static readonly double[] Lengths = [0.288, 0.186, 0.146, 0.108];

    public double LengthM(Segment segment) => Lengths[(int)segment] * heightM;

    /// <summary>From a segment's inner joint to its outer one (for the hand, the fingertips), in its own frame.</summary>
    public Vec3 SpanM(Segment segment) => segment == Segment.Trunk
        ? new(0, -HalfShoulderWidth * heightM, LengthM(segment))
        : new(0, 0, -LengthM(segment));

    /// <summary>Places as many segments, from the trunk outwards, as <paramref name="chain"/> has room for.</summary>
    public void Place(in JointValues anglesRad, Span<Placement> chain)
    {
        chain[0] = new(JointRotation(Segment.Trunk, anglesRad), Vec3.Zero);
        for (var i = 1; i < chain.Length; i++)
        {
            var inner = chain[i - 1];
            chain[i] = new(inner.Orientation * JointRotation((Segment)i, anglesRad), inner.Locate(SpanM((Segment)(i - 1))));
        }
    }

    /// <summary>The trunk's lean as a rotation vector.</summary>
    public static Vec3 TrunkSwingRad(in JointValues anglesRad) => new(anglesRad[Dof.TrunkBend], anglesRad[Dof.TrunkFlexion], 0);

    /// <summary>The arm's elevation as a rotation vector.</summary>
    public static Vec3 ShoulderSwingRad(in JointValues anglesRad) =>
        new(-anglesRad[Dof.ShoulderAbduction], -anglesRad[Dof.ShoulderFlexion], 0);

    /// <summary>A segment's orientation in the frame of the one inside it.</summary>
    private static Quat JointRotation(Segment segment, in JointValues anglesRad) => segment switch
    {
        Segment.Trunk =>
            Quat.FromAxisAngle(Vec3.UnitZ, anglesRad[Dof.TrunkRotation]) * Quat.FromRotationVector(TrunkSwingRad(anglesRad)),
        Segment.UpperArm => Quat.FromRotationVector(ShoulderSwingRad(anglesRad))
            * Quat.FromAxisAngle(Vec3.UnitZ, anglesRad[Dof.ShoulderRotation]),
        Segment.Forearm => Quat.FromAxisAngle(-Vec3.UnitY, anglesRad[Dof.ElbowFlexion])
            * Quat.FromAxisAngle(Vec3.UnitZ, anglesRad[Dof.ForearmPronation]),
        _ => Quat.FromAxisAngle(Vec3.UnitX, anglesRad[Dof.WristFlexion])
            * Quat.FromAxisAngle(Vec3.UnitY, anglesRad[Dof.WristDeviation]),
    };
}
