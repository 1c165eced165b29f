using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gateway.Motion;

/// <summary>A vector in double precision. The name of the variable that holds it gives its unit and frame.</summary>
/// <remarks>
/// Compiled ahead of time, the arithmetic stays as calls unless it is marked, and the filters take twice as long.
/// </remarks>
internal readonly record struct Vec3(double X, double Y, double Z)
{
    public static Vec3 Zero => default;
    public static Vec3 UnitX => new(1, 0, 0);
    public static Vec3 UnitY => new(0, 1, 0);
    public static Vec3 UnitZ => new(0, 0, 1);

    public double LengthSquared
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Dot(this);
    }

    public double Length => Math.Sqrt(LengthSquared);
    public bool IsFinite => double.IsFinite(X + Y + Z);

    /// <summary>Two components that one instruction works on.</summary>
    public Vector128<double> XY => Vector128.Create(X, Y);

    public double this[int axis] => axis switch { 0 => X, 1 => Y, _ => Z };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator -(Vec3 a) => new(-a.X, -a.Y, -a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(Vec3 a, double k) => new(a.X * k, a.Y * k, a.Z * k);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(double k, Vec3 a) => a * k;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator /(Vec3 a, double k) => a * (1 / k);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 Lerp(Vec3 from, Vec3 to, double fraction) => from + (to - from) * fraction;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(Vec3 other) => X * other.X + Y * other.Y + Z * other.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Cross(Vec3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The same direction at length one. Zero stays zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Normalized() => Length is > 0 and var length ? this / length : Zero;

    /// <summary>Equality with no branch for each axis, which a sensor's noise would make unpredictable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Repeats(in Vec3 other) => X == other.X & Y == other.Y & Z == other.Z;

    public double AngleToRad(Vec3 other) => Math.Atan2(Cross(other).Length, Dot(other));

    public override string ToString() => $"({X:G6}, {Y:G6}, {Z:G6})";
}
