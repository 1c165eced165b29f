using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

internal enum GattWrite
{
    /// <summary>Without response where the characteristic allows that, and otherwise with.</summary>
    Quickest,

    /// <summary>Returns once the device has acknowledged the value.</summary>
    WithResponse,

    WithoutResponse,
}

internal enum GattDelivery
{
    /// <summary>
    /// Through a socket of its own, at a fraction of the processor time. BlueZ drops notifications once about 250 are unread,
    /// and their order against those of another characteristic is not kept.
    /// </summary>
    Stream,

    /// <summary>Through D-Bus, which queues any burst and keeps the order across characteristics. For downloads.</summary>
    Lossless,
}

/// <summary>A connected Bluetooth LE device. Characteristics are named by their UUID, in small letters.</summary>
internal interface IGattLink : ILink
{
    /// <summary>The most bytes in one notification or write: the MTU less 3. Null where BlueZ is too old to say.</summary>
    int? LongestNotificationBytes { get; }

    bool Has(string characteristic);

    /// <summary>Pairs with the device and keeps the keys, unless that was done before. Call it before anything else.</summary>
    Task BondAsync(CancellationToken cancel);

    Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel);

    Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel);

    Task WriteAsync(string characteristic, byte[] value, CancellationToken cancel) =>
        WriteAsync(characteristic, value, GattWrite.Quickest, cancel);

    /// <summary>The handler gets each notification or indication whole, in order, and must not block.</summary>
    Task SubscribeAsync(string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel);

    Task SubscribeAsync(string characteristic, BytesHandler notified, CancellationToken cancel) =>
        SubscribeAsync(characteristic, notified, GattDelivery.Stream, cancel);
}
