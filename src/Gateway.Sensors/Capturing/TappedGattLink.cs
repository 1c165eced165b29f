using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Capturing;

/// <summary>A Bluetooth LE link whose traffic is also told to a listener.</summary>
internal sealed class TappedGattLink(IGattLink link, ITrafficListener tap) : IGattLink
{
    public Task<SensorFault> Broken => link.Broken;

    public int? LongestNotificationBytes => link.LongestNotificationBytes;

    /// <summary>The link itself, unless the listener wants its traffic.</summary>
    public static IGattLink For(ISensorListener listener, IGattLink link)
    {
        if (listener is not ITrafficListener tap) return link;
        tap.OnTraffic(
            TrafficKind.OpenedGatt, "", link.LongestNotificationBytes is { } most ? [(byte)most, (byte)(most >> 8)] : []);
        return new TappedGattLink(link, tap);
    }

    public bool Has(string characteristic) => link.Has(characteristic);

    public Task BondAsync(CancellationToken cancel) => link.BondAsync(cancel);

    public async Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel)
    {
        var value = await link.ReadAsync(characteristic, cancel);
        tap.OnTraffic(TrafficKind.Read, characteristic, value);
        return value;
    }

    public Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel)
    {
        tap.OnTraffic(TrafficKind.Sent, characteristic, value);
        return link.WriteAsync(characteristic, value, kind, cancel);
    }

    public Task SubscribeAsync(string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel) =>
        link.SubscribeAsync(
            characteristic,
            bytes =>
            {
                tap.OnTraffic(TrafficKind.Received, characteristic, bytes);
                notified(bytes);
            },
            delivery,
            cancel);

    public ValueTask DisposeAsync() => link.DisposeAsync();
}
