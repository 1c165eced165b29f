using Gateway.Pipeline.ArmUse;
using Gateway.Pipeline.Assessments;
using Gateway.Pipeline.Configuration;
using Gateway.Pipeline.Fusion;

namespace Gateway.Pipeline.Measures;

/// <summary>The sections that say how to measure. <c>run</c> and <c>analyze</c> share them.</summary>
internal sealed record MeasureSettings
{
    public OrientationSettings Orientation { get; init; } = new();
    public ArmUseSettings ArmUse { get; init; } = new();
    public AssessmentSettings Assessments { get; init; } = new();

    public static MeasureSettings Read(SettingsSection root) => new()
    {
        Orientation = OrientationSettings.Read(root.Section("Orientation")),
        ArmUse = ArmUseSettings.Read(root.Section("ArmUse")),
        Assessments = AssessmentSettings.Read(root.Section("Assessments")),
    };
}
