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
    /// The model is of a right arm. This reflects a left arm into it, or back, and leaves a right arm as it is.
    /// </summary>
    public static Quat Mirror(this Side side, Quat rotation) =>
        side == Side.Left ? new(rotation.W, -rotation.X, rotation.Y, -rotation.Z) : rotation;

    public static Vec3 Mirror(this Side side, Vec3 position) => side == Side.Left ? position with { Y = -position.Y } : position;
}
