namespace Gateway.Motion.Joints;

/// <summary>The torques about each degree of freedom, positive as its angle is. Focal = muscle + interaction + gravity.</summary>
/// <param name="FocalNm">What this angle's own acceleration takes.</param>
/// <param name="InteractionNm">What the movement of the other joints does to it.</param>
/// <param name="GravityNm">What the weight beyond the joint does to it.</param>
/// <param name="MuscleNm">What is left for muscles and other tissue to supply.</param>
internal readonly record struct JointTorques(
    JointValues FocalNm, JointValues InteractionNm, JointValues GravityNm, JointValues MuscleNm)
{
    public static IReadOnlyList<string> PartNames { get; } = ["muscle", "focal", "interaction", "gravity"];

    public static JointTorques Unknown => new(JointValues.Unknown, JointValues.Unknown, JointValues.Unknown, JointValues.Unknown);

    /// <summary>In the order of <see cref="PartNames"/>.</summary>
    public double this[int part, Dof dof] =>
        part switch { 0 => MuscleNm[dof], 1 => FocalNm[dof], 2 => InteractionNm[dof], _ => GravityNm[dof] };
}

/// <summary>
/// The torques that move a trunk and one empty-handed arm, made of four solid cylinders, on hips that stay put.
/// </summary>
internal sealed class InverseDynamics(double heightM, double massKg)
{
    /// <summary>Momentum is differentiated over this much time either way along the given motion.</summary>
    private const double NudgeS = 1e-5;

    // Allen 2020, table 3: shares of body mass, of height, and of the segment's length from its inner joint.
    private static readonly double[] Masses = [0.521, 0.029, 0.017, 0.006];
    private static readonly double[] Radii = [0.129, 0.0311, 0.0274, 0.0169];
    private static readonly double[] Centres = [0.5, 0.436, 0.43, 0.506];

    /// <summary>The innermost segment that each degree of freedom moves.</summary>
    private static readonly int[] Moves = [0, 0, 0, 1, 1, 1, 2, 2, 3, 3];

    private readonly Skeleton _skeleton = new(heightM);
    private readonly Placement[] _chain = new Placement[Segments.Count];
    private readonly Vec3[] _axes = new Vec3[Dofs.Count], _centresM = new Vec3[Segments.Count];

    public JointTorques Solve(in JointValues anglesRad, in JointValues ratesRadps, in JointValues accelerationsRadps2)
    {
        Span<(Vec3 Linear, Vec3 Angular)> before = stackalloc (Vec3, Vec3)[Segments.Count];
        Span<(Vec3 Linear, Vec3 Angular)> after = stackalloc (Vec3, Vec3)[Segments.Count];
        FindMomenta(anglesRad - ratesRadps * NudgeS, ratesRadps - accelerationsRadps2 * NudgeS, before);
        FindMomenta(anglesRad + ratesRadps * NudgeS, ratesRadps + accelerationsRadps2 * NudgeS, after);

        Pose(anglesRad);
        JointValues netNm = default, focalNm = default, gravityNm = default;
        for (var dof = Dof.TrunkFlexion; dof <= Dof.WristDeviation; dof++)
        {
            var axis = _axes[(int)dof];
            for (var segment = Moves[(int)dof]; segment < Segments.Count; segment++)
            {
                var (swayM, segmentKg) = (Sway(dof, segment), Masses[segment] * massKg);
                netNm[dof] += (swayM.Dot(after[segment].Linear - before[segment].Linear)
                    + axis.Dot(after[segment].Angular - before[segment].Angular)) / (2 * NudgeS);
                focalNm[dof] += (segmentKg * swayM.LengthSquared + axis.Dot(Spin(segment, axis))) * accelerationsRadps2[dof];
                gravityNm[dof] -= segmentKg * Units.GravityMps2 * swayM.Z;
            }
        }

        return new(focalNm, focalNm - netNm, gravityNm, netNm - gravityNm);
    }

    /// <summary>The angular velocity that a unit rate of one component of a rotation vector gives.</summary>
    private static Vec3 SwingAxis(Vec3 swingRad, Vec3 component)
    {
        var angleRad = swingRad.Length;
        var (first, second) = angleRad < 1e-3
            ? (0.5 - angleRad * angleRad / 24, 1.0 / 6)
            : (2 * Math.Pow(Math.Sin(angleRad / 2) / angleRad, 2), (angleRad - Math.Sin(angleRad)) / Math.Pow(angleRad, 3));
        return component + swingRad.Cross(component) * first + swingRad.Cross(swingRad.Cross(component)) * second;
    }

    /// <summary>Finds each segment's centre of mass and each degree of freedom's axis, in the earth frame.</summary>
    private void Pose(in JointValues anglesRad)
    {
        _skeleton.Place(anglesRad, _chain);
        for (var i = 0; i < Segments.Count; i++)
            _centresM[i] = _chain[i].Locate(Vec3.UnitZ * (_skeleton.SpanM((Segment)i).Z * Centres[i]));

        var (trunk, upperArm, forearm, hand) =
            (_chain[0].Orientation, _chain[1].Orientation, _chain[2].Orientation, _chain[3].Orientation);
        var turned = Quat.FromAxisAngle(Vec3.UnitZ, anglesRad[Dof.TrunkRotation]);
        var (leanRad, elevationRad) = (Skeleton.TrunkSwingRad(anglesRad), Skeleton.ShoulderSwingRad(anglesRad));
        _axes[(int)Dof.TrunkFlexion] = turned.Rotate(SwingAxis(leanRad, Vec3.UnitY));
        _axes[(int)Dof.TrunkBend] = turned.Rotate(SwingAxis(leanRad, Vec3.UnitX));
        _axes[(int)Dof.TrunkRotation] = Vec3.UnitZ;
        _axes[(int)Dof.ShoulderFlexion] = trunk.Rotate(SwingAxis(elevationRad, -Vec3.UnitY));
        _axes[(int)Dof.ShoulderAbduction] = trunk.Rotate(SwingAxis(elevationRad, -Vec3.UnitX));
        _axes[(int)Dof.ShoulderRotation] = upperArm.Rotate(Vec3.UnitZ);
        _axes[(int)Dof.ElbowFlexion] = upperArm.Rotate(-Vec3.UnitY);
        _axes[(int)Dof.ForearmPronation] = forearm.Rotate(Vec3.UnitZ);
        _axes[(int)Dof.WristFlexion] = forearm.Rotate(Vec3.UnitX);
        _axes[(int)Dof.WristDeviation] = hand.Rotate(Vec3.UnitY);
    }

    private void FindMomenta(in JointValues anglesRad, in JointValues ratesRadps, Span<(Vec3 Linear, Vec3 Angular)> momenta)
    {
        Pose(anglesRad);
        for (var segment = 0; segment < Segments.Count; segment++)
        {
            Vec3 velocityMps = default, turnRadps = default;
            for (var dof = Dof.TrunkFlexion; dof <= Dof.WristDeviation && Moves[(int)dof] <= segment; dof++)
            {
                velocityMps += Sway(dof, segment) * ratesRadps[dof];
                turnRadps += _axes[(int)dof] * ratesRadps[dof];
            }

            momenta[segment] = (velocityMps * (Masses[segment] * massKg), Spin(segment, turnRadps));
        }
    }

    /// <summary>How far a segment's centre of mass moves for a radian of one degree of freedom.</summary>
    private Vec3 Sway(Dof dof, int segment) => _axes[(int)dof].Cross(_centresM[segment] - _chain[Moves[(int)dof]].PositionM);

    /// <summary>A cylinder's angular momentum about its centre of mass.</summary>
    private Vec3 Spin(int segment, Vec3 turnRadps)
    {
        var (radiusM, lengthM) = (Radii[segment] * heightM, _skeleton.LengthM((Segment)segment));
        var (alongM2, acrossM2) = (radiusM * radiusM / 2, (3 * radiusM * radiusM + lengthM * lengthM) / 12);
        var longAxis = _chain[segment].Orientation.Rotate(Vec3.UnitZ);
        return (turnRadps * acrossM2 + longAxis * ((alongM2 - acrossM2) * longAxis.Dot(turnRadps))) * (Masses[segment] * massKg);
    }
}
