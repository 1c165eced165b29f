using System.Runtime.CompilerServices;

namespace Gateway.Motion.Joints;

/// <summary>
/// The ten degrees of freedom of the trunk and one arm. All are zero when standing upright with the arm hanging and the thumb
/// forward, and their signs mean the same for either arm.
/// </summary>
internal enum Dof
{
    /// <summary>Positive forwards.</summary>
    TrunkFlexion,

    /// <summary>Positive towards the measured arm's side.</summary>
    TrunkBend,

    /// <summary>Positive brings the measured arm's shoulder forwards.</summary>
    TrunkRotation,

    /// <summary>The forward part of the arm's elevation.</summary>
    ShoulderFlexion,

    /// <summary>The sideways part of the arm's elevation.</summary>
    ShoulderAbduction,

    /// <summary>Positive inwards.</summary>
    ShoulderRotation,
    ElbowFlexion,
    ForearmPronation,
    WristFlexion,

    /// <summary>Positive towards the little finger.</summary>
    WristDeviation,
}

internal static class Dofs
{
    public const int Count = 10;

    private static readonly string[] Names =
    [
        "trunk_flexion", "trunk_bend", "trunk_rotation", "shoulder_flexion", "shoulder_abduction", "shoulder_rotation",
        "elbow_flexion", "forearm_pronation", "wrist_flexion", "wrist_deviation",
    ];

    public static IReadOnlyList<Dof> All { get; } = Enum.GetValues<Dof>();

    /// <summary>The name in CSV columns and feature names.</summary>
    public static string Name(this Dof dof) => Names[(int)dof];
}

/// <summary>One number for each <see cref="Dof"/>: angles, their rates or torques. NaN is a value that is not known.</summary>
internal struct JointValues
{
    private Ten _values;

    public static JointValues Unknown => default(JointValues) * double.NaN;

    public double this[Dof dof]
    {
        readonly get => _values[(int)dof];
        set => _values[(int)dof] = value;
    }

    public static JointValues operator +(in JointValues a, in JointValues b)
    {
        var sum = a;
        for (var i = 0; i < Dofs.Count; i++) sum._values[i] += b._values[i];
        return sum;
    }

    public static JointValues operator -(in JointValues a, in JointValues b) => a + b * -1;

    public static JointValues operator *(in JointValues a, double factor)
    {
        var product = a;
        for (var i = 0; i < Dofs.Count; i++) product._values[i] *= factor;
        return product;
    }

    public static JointValues Lerp(in JointValues from, in JointValues to, double fraction) => from + (to - from) * fraction;

    /// <summary>Angles in radians from degrees in the order of <see cref="Dof"/>. Those left off the end are zero.</summary>
    public static JointValues FromDegrees(params ReadOnlySpan<double> anglesDeg)
    {
        JointValues anglesRad = default;
        for (var i = 0; i < anglesDeg.Length; i++) anglesRad._values[i] = anglesDeg[i] * Units.RadPerDeg;
        return anglesRad;
    }

    [InlineArray(Dofs.Count)]
    private struct Ten
    {
        private double _first;
    }
}
