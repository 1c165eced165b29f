using Gateway.Motion;

namespace Gateway.Sensors;

/// <summary>One live sensor as configured. Exactly one of <see cref="Serial"/> and <see cref="Bluetooth"/> is set.</summary>
internal sealed record SensorSetup(Site Site, string Protocol)
{
    /// <summary>The path of the port.</summary>
    public string? Serial { get; init; }

    /// <summary>Null to find it by trying the protocol's usual rates.</summary>
    public int? BaudRate { get; init; }

    /// <summary>The address, in capitals with colons.</summary>
    public string? Bluetooth { get; init; }

    /// <summary>The Bluetooth adapter, such as <c>hci1</c>; null for any that has room.</summary>
    public string? Adapter { get; init; }

    /// <summary>Null for the protocol's usual rate.</summary>
    public double? RateHz { get; init; }

    /// <summary>It logs on board all day and its log is fetched. It streams only while a stream is wanted.</summary>
    public bool Log { get; init; }

    /// <summary>Null for the protocol's usual rate of logging.</summary>
    public double? LogRateHz { get; init; }

    /// <summary>Between fetches while it stays in reach. It is also fetched whenever it comes back.</summary>
    public TimeSpan FetchEvery { get; init; } = TimeSpan.FromMinutes(10);
}
