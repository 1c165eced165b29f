namespace Gateway.Sensors.Capturing;

internal enum TrafficKind
{
    /// <summary>A new Bluetooth LE link. Any bytes are the length of its longest notification, low byte first.</summary>
    OpenedGatt,

    /// <summary>A new serial link, by cable or by classic Bluetooth.</summary>
    OpenedSerial,
    Sent,
    Received,

    /// <summary>The value that reading a characteristic gave.</summary>
    Read,
}

/// <summary>An <see cref="ISensorListener"/> that is also this is told all that passes over its sensor's links.</summary>
internal interface ITrafficListener
{
    /// <summary>The channel is a characteristic's UUID, or empty on a serial link. The span is not kept.</summary>
    void OnTraffic(TrafficKind kind, string channel, ReadOnlySpan<byte> bytes);
}
