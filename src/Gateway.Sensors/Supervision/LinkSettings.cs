namespace Gateway.Sensors.Supervision;

/// <summary>How long the gateway waits for sensors. Tests shorten these; no installation has needed to.</summary>
internal sealed record LinkSettings
{
    /// <summary>The D-Bus address of BlueZ; null for the system bus.</summary>
    public string? BusAddress { get; init; }

    /// <summary>The folder in which udev names USB serial ports by their serial numbers.</summary>
    public string PortsById { get; init; } = "/dev/serial/by-id";

    /// <summary>Between looks at a streaming sensor's rate, loss and silence.</summary>
    public TimeSpan Watch { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>A link with no samples for this long is made anew.</summary>
    public TimeSpan Silence { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>For the answer to one command, and for frames at one baud rate.</summary>
    public TimeSpan Reply { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Between commands that have no answer.</summary>
    public TimeSpan CommandPause { get; init; } = TimeSpan.FromMilliseconds(100);

    public TimeSpan Battery { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>Between the first <see cref="QuickTries"/> attempts.</summary>
    public TimeSpan QuickRetry { get; init; } = TimeSpan.FromMilliseconds(500);

    public int QuickTries { get; init; } = 60;

    /// <summary>Between later attempts, between scans, and after a sensor proved unusable.</summary>
    public TimeSpan SlowRetry { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>For one Bluetooth connection, and for any other call to BlueZ.</summary>
    public TimeSpan Connect { get; init; } = TimeSpan.FromSeconds(15);

    public TimeSpan Scan { get; init; } = TimeSpan.FromSeconds(4);

    /// <summary>All of an adapter's sensors failing for this long has it power-cycled; as long again raises an alert.</summary>
    public TimeSpan AllFailing { get; init; } = TimeSpan.FromSeconds(30);
}
