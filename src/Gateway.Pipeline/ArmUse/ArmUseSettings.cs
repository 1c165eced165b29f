using Gateway.Pipeline.Configuration;

namespace Gateway.Pipeline.ArmUse;

// Not built yet.
internal sealed record ArmUseSettings
{
    public static ArmUseSettings Read(SettingsSection section) => new();
}
