using Gateway.Messages;
using Gateway.Motion.ArmUse;

namespace Gateway.Measures.ArmUse;

/// <summary>What each of <see cref="UseMeasures"/> stands for.</summary>
internal static class NamedMeasures
{
    /// <summary>Those that need no training, the default first.</summary>
    public static IReadOnlyList<string> Fixed { get; } =
        [UseMeasures.Gmac, .. UseMeasures.All.Where(measure => measure is not (UseMeasures.Gmac or UseMeasures.Learned))];

    /// <summary>These run together, and only they read the orientation.</summary>
    public static bool IsPublished(string measure) => measure is not (UseMeasures.Gmac or UseMeasures.Learned);

    /// <summary>GMAC 2024 has settings of its own for the affected arm, and a model may have a threshold and features.</summary>
    public static bool JudgesArmsAlike(string measure) => measure is not (UseMeasures.Gmac2024 or UseMeasures.Learned);

    /// <summary>What one of <see cref="Fixed"/> says.</summary>
    public static bool? Answer(in this FixedSecond wrist, string measure, in FixedSecond otherWrist) => measure switch
    {
        UseMeasures.Gmac => wrist.Gmac,
        UseMeasures.Gmac2024 => wrist.Gmac2024,
        UseMeasures.Gmac2022 => wrist.Gmac2022,
        UseMeasures.GrossMovement => wrist.GrossMovement,
        UseMeasures.VectorMagnitude => wrist.VectorMagnitude,
        UseMeasures.ActivityCounts => wrist.ActivityCounts(otherWrist),
        _ => throw new ArgumentOutOfRangeException(nameof(measure), measure, "It is not a fixed measure."),
    };
}
