using Gateway.Infrastructure.Configuration;

namespace Gateway.Delivery;

/// <summary>The <c>Storage</c> section.</summary>
internal sealed record StorageSettings
{
    public const long BytesPerMegabyte = 1_000_000;

    public int RetentionDays { get; init; } = 400;

    /// <summary>The journal and the raw samples together.</summary>
    public long MostBytes { get; init; } = 4000 * BytesPerMegabyte;

    /// <summary>Raw samples are deleted to leave this much of the disk to the journal and the system.</summary>
    public long LeastFreeBytes { get; init; } = 100 * BytesPerMegabyte;

    /// <summary>The clock is right even if no time server has confirmed it, as with a battery-backed clock.</summary>
    public bool TrustClock { get; init; }

    public static StorageSettings Read(SettingsSection section)
    {
        var usual = new StorageSettings();
        return new()
        {
            RetentionDays = section.WholeNumber("RetentionDays", 1, 36_500) ?? usual.RetentionDays,
            MostBytes = section.WholeNumber("MaxMegabytes", 1, 10_000_000) * BytesPerMegabyte ?? usual.MostBytes,
            LeastFreeBytes = section.WholeNumber("KeepFreeMegabytes", 0, 10_000_000) * BytesPerMegabyte ?? usual.LeastFreeBytes,
            TrustClock = section.Switch("TrustClock") ?? false,
        };
    }
}
