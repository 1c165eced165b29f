using Gateway.Motion.Orientation;

namespace Gateway.Motion.Submovements;

/// <summary>The axis that an element lies along: three of the earth frame, then three of the body's.</summary>
internal enum ElementAxis : byte
{
    X,
    Y,
    Z,

    /// <summary>To the person's right.</summary>
    Mediolateral,

    /// <summary>Forwards.</summary>
    Anteroposterior,

    /// <summary>Up.</summary>
    Rostrocaudal,
}

/// <summary>The earth frame turned about the vertical to where the sternum faces (Oubre 2020).</summary>
internal static class BodyFrame
{
    /// <summary>
    /// The cosine of 60°. A trunk that leans further, or lies, faces no level direction that matters to the arm.
    /// </summary>
    private const double LeastUprightness = 0.5;

    private static readonly string[] AxisNames = ["x", "y", "z", "ml", "ap", "rc"];

    public static string Name(this ElementAxis axis) => AxisNames[(int)axis];

    public static bool IsOfBody(this ElementAxis axis) => axis >= ElementAxis.Mediolateral;

    /// <summary>
    /// Where the body faces, in the wrist's earth frame. Null unless the two sensors' headings can be compared.
    /// </summary>
    /// <param name="wrist">The wrist's reading.</param>
    /// <param name="sternum">The sternum's at the same tick.</param>
    /// <param name="wristToSternumRad">From an <see cref="IHeadingLink"/>; used unless both headings are magnetic.</param>
    public static Vec3? Forward(in SiteReading wrist, in SiteReading sternum, double? wristToSternumRad)
    {
        if (!sternum.IsPresent || sternum.Orientation is not { } orientation) return null;
        var shareNorth = wrist.HeadingIsMagnetic && sternum.HeadingIsMagnetic;
        if (!shareNorth && wristToSternumRad is null) return null;

        var (down, left, outOfChest) = Mat3.From(orientation.Inverse());
        if (-down.Z < LeastUprightness) return null;

        // Leaning forwards tips the chest's normal and leaning sideways tips the shoulder line, so each covers for the other.
        var forward = (outOfChest with { Z = 0 } + left.Cross(Vec3.UnitZ)).Normalized();
        return shareNorth ? forward : Earth.Turn(-wristToSternumRad.GetValueOrDefault()).Rotate(forward);
    }

    /// <summary>To the right, forwards and up.</summary>
    public static Vec3 FromEarth(Vec3 earth, Vec3 forward) =>
        new(earth.Dot(forward.Cross(Vec3.UnitZ)), earth.Dot(forward), earth.Z);
}
