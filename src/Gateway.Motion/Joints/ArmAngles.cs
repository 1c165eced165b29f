using Gateway.Motion.Orientation;

namespace Gateway.Motion.Joints;

/// <summary>
/// Two neighbouring segments' orientations, each in its own sensor's earth frame, and the heading between those.
/// </summary>
internal readonly record struct JointView(Quat? Inner, Quat? Outer, Heading Heading);

/// <summary>The angles of the trunk and one arm at one time. NaN is an angle that is not known.</summary>
internal struct ArmAngles
{
    /// <summary>An angle is withheld when the doubt in a heading could move it by more than this (one deviation).</summary>
    private const double MostDoubtRad = 15 * Units.RadPerDeg;

    /// <summary>The elbow is held to less, since its first movement settles its heading.</summary>
    private const double MostElbowDoubtRad = 8 * Units.RadPerDeg;

    /// <summary>Near straight up, every way of splitting a rotation into three angles swings wildly.</summary>
    private const double OverheadRad = 160 * Units.RadPerDeg;

    private const double HangingRad = 10 * Units.RadPerDeg;

    public JointValues Rad;
    public double ShoulderElevationRad;

    /// <summary>The direction that the trunk faces in the sternum's earth frame, positive as its rotation is.</summary>
    public double TrunkHeadingRad;

    /// <summary>The ISB's plane of elevation, which has no meaning for a hanging arm.</summary>
    public readonly double ShoulderPlaneRad =>
        ShoulderElevationRad > HangingRad ? Math.Atan2(Rad[Dof.ShoulderFlexion], Rad[Dof.ShoulderAbduction]) : double.NaN;

    public readonly bool HasAny => !(double.IsNaN(Rad[Dof.TrunkFlexion]) && double.IsNaN(ShoulderElevationRad)
        && double.IsNaN(Rad[Dof.ElbowFlexion]) && double.IsNaN(Rad[Dof.WristFlexion]));

    /// <param name="side">The arm.</param>
    /// <param name="facingRad">The trunk's heading when its rotation is zero.</param>
    /// <param name="shoulder">The trunk and the upper arm.</param>
    /// <param name="elbow">The upper arm and the forearm.</param>
    /// <param name="wrist">The forearm and the hand.</param>
    /// <param name="elbowAxisIsKnown">The upper arm is calibrated.</param>
    public static ArmAngles Solve(
        Side side, double facingRad, in JointView shoulder, in JointView elbow, in JointView wrist, bool elbowAxisIsKnown)
    {
        var angles = new ArmAngles { Rad = JointValues.Unknown, ShoulderElevationRad = double.NaN, TrunkHeadingRad = double.NaN };
        if (shoulder.Inner is { } trunk) angles.SolveTrunk(side.Mirror(trunk), side == Side.Left ? -facingRad : facingRad);
        if (Relate(side, shoulder, MostDoubtRad, out var rotation, out var isSure)) angles.SolveShoulder(rotation, isSure);
        if (Relate(side, elbow, MostElbowDoubtRad, out rotation, out isSure))
            angles.SolveElbow(rotation, isSure, elbowAxisIsKnown);
        if (Relate(side, wrist, MostDoubtRad, out rotation, out isSure) && isSure) angles.SolveWrist(rotation);
        return angles;
    }

    /// <summary>The part of a rotation that is about z, whether it is made before or after the rest.</summary>
    public static double TwistRad(Quat rotation) => Earth.Wrap(2 * Math.Atan2(rotation.Z, rotation.W));

    /// <summary>
    /// The outer segment in the inner one's frame. True if the angle between their long axes can be trusted, which needs no
    /// heading while either is vertical; <paramref name="isSure"/> if the whole rotation can.
    /// </summary>
    private static bool Relate(Side side, in JointView joint, double mostDoubtRad, out Quat rotation, out bool isSure)
    {
        (rotation, isSure) = (default, joint.Heading.DoubtRad <= mostDoubtRad);
        if (joint is not { Inner: { } inner, Outer: { } outer }) return false;
        rotation = side.Mirror(inner.Inverse() * Earth.Turn(joint.Heading.AngleRad) * outer);

        static double Slant(Quat segment) => segment.Rotate(Vec3.UnitZ).Cross(Vec3.UnitZ).Length;
        return isSure || Math.Min(joint.Heading.DoubtRad, 2) * Math.Min(Slant(inner), Slant(outer)) <= mostDoubtRad;
    }

    /// <summary>The shortest rotation from z to a direction, as a rotation vector.</summary>
    private static Vec3 SwingRad(Vec3 direction) => Vec3.UnitZ.Cross(direction).Normalized() * Vec3.UnitZ.AngleToRad(direction);

    private void SolveTrunk(Quat trunk, double facingRad)
    {
        var swingRad = -SwingRad(trunk.Inverse().Rotate(Vec3.UnitZ));
        if (swingRad.Length > OverheadRad) return;
        TrunkHeadingRad = TwistRad(trunk);
        (Rad[Dof.TrunkFlexion], Rad[Dof.TrunkBend]) = (swingRad.Y, swingRad.X);
        Rad[Dof.TrunkRotation] = Earth.Wrap(TrunkHeadingRad - facingRad);
    }

    private void SolveShoulder(Quat rotation, bool isSure)
    {
        var axis = rotation.Rotate(Vec3.UnitZ);
        ShoulderElevationRad = Vec3.UnitZ.AngleToRad(axis);
        if (!isSure || ShoulderElevationRad > OverheadRad) return;
        var swingRad = SwingRad(axis);
        (Rad[Dof.ShoulderFlexion], Rad[Dof.ShoulderAbduction]) = (-swingRad.Y, -swingRad.X);
        Rad[Dof.ShoulderRotation] = TwistRad(rotation);
    }

    private void SolveElbow(Quat rotation, bool isSure, bool axisIsKnown)
    {
        var axis = rotation.Rotate(Vec3.UnitZ);
        if (axisIsKnown && isSure)
        {
            // Wrapped about 90°, so that neither overstretching nor full flexion is near the seam.
            Rad[Dof.ElbowFlexion] = Math.PI / 2 + Math.Atan2(-axis.Z, -axis.X);
            Rad[Dof.ForearmPronation] = TwistRad(Quat.FromAxisAngle(Vec3.UnitY, Rad[Dof.ElbowFlexion]) * rotation);
            return;
        }

        // The angle between the long axes is the same wherever around the arm the sensors sit.
        Rad[Dof.ElbowFlexion] = Vec3.UnitZ.AngleToRad(axis);
        if (isSure && Rad[Dof.ElbowFlexion] < OverheadRad) Rad[Dof.ForearmPronation] = TwistRad(rotation);
    }

    private void SolveWrist(Quat rotation)
    {
        var axis = rotation.Rotate(Vec3.UnitZ);
        Rad[Dof.WristFlexion] = Math.Atan2(-axis.Y, axis.Z);
        Rad[Dof.WristDeviation] = Math.Atan2(axis.X, double.Hypot(axis.Y, axis.Z));
    }
}
