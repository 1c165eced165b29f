using Gateway.Motion;

namespace Gateway.Sensors.Shimmer3;

/// <summary>An alignment, by rows: it turns a vector in the unit's axes into one in a chip's.</summary>
internal readonly record struct ShimmerAxes(Vec3 X, Vec3 Y, Vec3 Z)
{
    // The four that the maker's own figures use.
    public static ShimmerAxes Swapped { get; } = new(-Vec3.UnitY, -Vec3.UnitX, -Vec3.UnitZ);

    public static ShimmerAxes Turned { get; } = new(-Vec3.UnitY, Vec3.UnitX, -Vec3.UnitZ);

    public static ShimmerAxes Flipped { get; } = new(-Vec3.UnitX, Vec3.UnitY, -Vec3.UnitZ);

    public static ShimmerAxes Reversed { get; } = new(-Vec3.UnitX, -Vec3.UnitY, -Vec3.UnitZ);

    public bool IsMakers => this == Swapped || this == Turned || this == Flipped || this == Reversed;

    /// <summary>Only the swaps and flips, without the measured tilts; null if it is nowhere near such.</summary>
    public ShimmerAxes? Squared =>
        new ShimmerAxes(Round(X), Round(Y), Round(Z)) is var squared && squared.IsSquare ? squared : null;

    private bool IsSquare => X.Length == 1 && Y.Length == 1 && Z.Length == 1 && X.Dot(Y.Cross(Z)) != 0;

    public Vec3 ToChip(Vec3 vector) => new(X.Dot(vector), Y.Dot(vector), Z.Dot(vector));

    /// <summary>The way back, for an alignment that only swaps and flips.</summary>
    public Vec3 ToUnit(Vec3 vector) => X * vector.X + Y * vector.Y + Z * vector.Z;

    private static Vec3 Round(Vec3 row) => new(Math.Round(row.X), Math.Round(row.Y), Math.Round(row.Z));
}
