using Gateway.Infrastructure.Configuration;
using Gateway.Measures.ArmUse;
using Gateway.Measures.Assessments;
using Gateway.Pipeline.Fusion;

namespace Gateway.Measures;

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
