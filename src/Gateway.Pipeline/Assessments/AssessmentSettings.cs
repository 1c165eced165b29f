using Gateway.Pipeline.Configuration;

namespace Gateway.Pipeline.Assessments;

// Not built yet.
internal sealed record AssessmentSettings
{
    public static AssessmentSettings Read(SettingsSection section) => new();
}
