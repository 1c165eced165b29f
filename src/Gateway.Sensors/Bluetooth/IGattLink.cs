using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

/// <summary>A connected Bluetooth LE device. Characteristics are named by their UUID, in small letters.</summary>
internal interface IGattLink : ILink
{
    /// <summary>The most bytes that one notification can hold; null where BlueZ is too old to say.</summary>
    int? LongestNotificationBytes { get; }

    bool Has(string characteristic);

    Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel);

    Task WriteAsync(string characteristic, byte[] value, CancellationToken cancel);

    Task SubscribeAsync(string characteristic, BytesHandler notified, CancellationToken cancel);
}
