namespace Gateway.Motion.Joints;

/// <summary>
/// The rigid parts of the body model, from the hips outwards. Standing with the arm hanging and the thumb forward, every
/// segment's frame has x forwards, y to the left and z up.
/// </summary>
internal enum Segment
{
    Trunk,
    UpperArm,
    Forearm,
    Hand,
}

internal static class Segments
{
    public const int Count = 4;

    private static readonly Quat OnChest = Quat.FromAxes(-Vec3.UnitZ, Vec3.UnitY, Vec3.UnitX);
    private static readonly Quat OnRightArm = Quat.FromAxes(-Vec3.UnitZ, Vec3.UnitX, -Vec3.UnitY);
    private static readonly Quat OnLeftArm = Quat.FromAxes(-Vec3.UnitZ, -Vec3.UnitX, Vec3.UnitY);

    public static IReadOnlyList<Segment> All { get; } = Enum.GetValues<Segment>();

    public static Site SiteOn(this Segment segment, Side side) => segment switch
    {
        Segment.Trunk => Site.Sternum,
        Segment.UpperArm => side.UpperArm(),
        Segment.Forearm => side.Wrist(),
        _ => side.Hand(),
    };

    public static Segment Of(Site site) => site switch
    {
        Site.Sternum => Segment.Trunk,
        Site.UpperArmLeft or Site.UpperArmRight => Segment.UpperArm,
        Site.WristLeft or Site.WristRight => Segment.Forearm,
        _ => Segment.Hand,
    };

    /// <summary>
    /// Sensor axes to segment axes for a sensor worn exactly as intended: on the front of the chest, the outside of the
    /// upper arm, or the back of the wrist or hand.
    /// </summary>
    public static Quat NominalSensorToSegment(Site site) => site.Arm() switch
    {
        null => OnChest,
        Side.Left => OnLeftArm,
        _ => OnRightArm,
    };

    /// <summary>
    /// To the centre of the joint where a segment begins, for an adult's right arm and in segment axes: from the sensor on the
    /// segment before, and from its own.
    /// </summary>
    public static (Vec3 InnerM, Vec3 OuterM) LeversToJoint(this Segment segment) => segment switch
    {
        Segment.UpperArm => (new(-0.08, -0.19, 0.07), new(0, 0.04, 0.17)),
        Segment.Forearm => (new(0, 0.04, -0.14), new(0, 0.025, 0.22)),
        _ => (new(0, 0.025, -0.03), new(0, 0.015, 0.06)),
    };

    /// <summary>
    /// The model is of a right arm. This reflects a left arm into it, or back, and leaves a right arm as it is.
    /// </summary>
    public static Quat Mirror(this Side side, Quat rotation) =>
        side == Side.Left ? new(rotation.W, -rotation.X, rotation.Y, -rotation.Z) : rotation;

    public static Vec3 Mirror(this Side side, Vec3 position) => side == Side.Left ? position with { Y = -position.Y } : position;
}
