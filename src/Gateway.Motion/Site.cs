namespace Gateway.Motion;

/// <summary>Where on the body a sensor is worn.</summary>
internal enum Site
{
    WristLeft,
    WristRight,
    UpperArmLeft,
    UpperArmRight,
    HandLeft,
    HandRight,
    Sternum,
}

internal enum Side
{
    Left,
    Right,
}

/// <summary>Sites and sides, and their names in configuration, topics and file names.</summary>
internal static class Sites
{
    public const int Count = 7;

    private static readonly string[] Names =
        ["wrist-left", "wrist-right", "upperarm-left", "upperarm-right", "hand-left", "hand-right", "sternum"];

    public static IReadOnlyList<Site> All { get; } = Enum.GetValues<Site>();
    public static IReadOnlyList<Side> Sides { get; } = Enum.GetValues<Side>();

    public static string Name(this Site site) => Names[(int)site];
    public static string Name(this Side side) => side == Side.Left ? "left" : "right";

    public static Side Opposite(this Side side) => side == Side.Left ? Side.Right : Side.Left;
    public static Site Wrist(this Side side) => side == Side.Left ? Site.WristLeft : Site.WristRight;
    public static Site UpperArm(this Side side) => side == Side.Left ? Site.UpperArmLeft : Site.UpperArmRight;
    public static Site Hand(this Side side) => side == Side.Left ? Site.HandLeft : Site.HandRight;

    public static bool IsWrist(this Site site) => site is Site.WristLeft or Site.WristRight;

    /// <summary>The arm that a site is on; null for the sternum.</summary>
    public static Side? Arm(this Site site) => site == Site.Sternum ? null : (Side)((int)site % 2);

    public static Site? ParseSite(string name) =>
        Array.FindIndex(Names, known => known.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)) is >= 0 and var index
            ? (Site)index
            : null;

    public static Side? ParseSide(string name) => name.Trim().ToLowerInvariant() switch
    {
        "left" => Side.Left,
        "right" => Side.Right,
        _ => null,
    };
}
