using Gateway.Infrastructure.Configuration;
using Gateway.Motion;

namespace Gateway.Pipeline;

/// <summary>The <c>Patient</c> section.</summary>
internal sealed record PatientSettings
{
    public const double LeastHeightM = 0.8, MostHeightM = 2.5, LeastMassKg = 15, MostMassKg = 300;

    public string Id { get; init; } = "unknown";

    /// <summary>Null applies the general settings to both arms.</summary>
    public Side? AffectedSide { get; init; }

    /// <summary>Where the patient's days begin and end.</summary>
    public TimeZoneInfo TimeZone { get; init; } = TimeZoneInfo.Utc;

    public double? HeightM { get; init; }

    public double? MassKg { get; init; }

    public static PatientSettings Read(SettingsSection section)
    {
        if (!section.Has("Id")) section.Fault("Id", "is missing. Give the patient's pseudonym, such as \"p-0042\".");
        return new()
        {
            Id = section.Id("Id") ?? "",
            AffectedSide = section.Choice("AffectedSide", Sites.Sides, Sites.Name),
            TimeZone = section.Value("TimeZone", "a time zone such as Europe/Stockholm", FindTimeZone) ?? TimeZoneInfo.Local,
            HeightM = section.Number("HeightM", LeastHeightM, MostHeightM),
            MassKg = section.Number("MassKg", LeastMassKg, MostMassKg),
        };
    }

    public static TimeZoneInfo? FindTimeZone(string name) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(name, out var zone) ? zone : null;
}
