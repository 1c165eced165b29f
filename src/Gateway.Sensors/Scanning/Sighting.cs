namespace Gateway.Sensors.Scanning;

/// <summary>A port or a Bluetooth device that a scan found.</summary>
/// <param name="Place">The port's path, or the address.</param>
/// <param name="Description">What it is, or why it cannot be used.</param>
internal sealed record Sighting(string Place, string Description)
{
    /// <summary>How to read it, with any site; null if the gateway cannot.</summary>
    public SensorSetup? Setup { get; init; }

    /// <summary>Something has it connected already, and would lose it if the scan listened in.</summary>
    public bool IsInUse { get; init; }

    /// <summary>Listening in would pair with it, which lasts, and it may be a neighbour's.</summary>
    public bool MustPair { get; init; }
}
