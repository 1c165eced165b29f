using Gateway.Infrastructure.Configuration;
using Gateway.Motion.Orientation;

namespace Gateway.Pipeline.Fusion;

/// <summary>The <c>Orientation</c> section.</summary>
internal sealed record OrientationSettings
{
    public OrientationMethod Filter { get; init; }

    /// <summary>False ignores the magnetometer of a sensor that has one.</summary>
    public bool UseMagnetometer { get; init; } = true;

    public static OrientationSettings Read(SettingsSection section) => new()
    {
        Filter = section.Choice("Filter", Enum.GetValues<OrientationMethod>(), method => method.ToString().ToLowerInvariant())
            ?? OrientationMethod.Default,
        UseMagnetometer = section.Switch("UseMagnetometer") ?? true,
    };
}
