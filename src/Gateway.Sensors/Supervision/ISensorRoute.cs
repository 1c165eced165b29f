namespace Gateway.Sensors.Supervision;

/// <summary>The way to one sensor: a port or a Bluetooth address. It outlives connections and remembers what worked.</summary>
internal interface ISensorRoute : IDisposable
{
    /// <summary>Makes one attempt. The caller disposes the link.</summary>
    Task<(ILink Link, ISensorDriver Driver)> ConnectAsync(SensorSession session, CancellationToken cancel);

    /// <summary>Whether a new connection would be a better one, as when a cable has been plugged in.</summary>
    bool HasBetterWay => false;

    /// <summary>The connection works: the sensor streams, or answers about its log.</summary>
    void OnStreaming();

    /// <summary>Learns from a failed attempt, and returns the best account of it.</summary>
    Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel);
}
