using Gateway.Sensors.Decoding;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Capturing;

/// <summary>A serial link whose traffic is also told to a listener.</summary>
internal sealed class TappedSerialLink(ISerialLink link, ITrafficListener tap) : ISerialLink
{
    public Task<SensorFault> Broken => link.Broken;

    /// <summary>The link itself, unless the listener wants its traffic.</summary>
    public static ISerialLink For(ISensorListener listener, ISerialLink link)
    {
        if (listener is not ITrafficListener tap) return link;
        tap.OnTraffic(TrafficKind.OpenedSerial, "", []);
        return new TappedSerialLink(link, tap);
    }

    public void SetBaudRate(int baudRate) => link.SetBaudRate(baudRate);

    public void Listen(BytesHandler received) => link.Listen(bytes =>
    {
        tap.OnTraffic(TrafficKind.Received, "", bytes);
        received(bytes);
    });

    public Task WriteAsync(byte[] bytes, CancellationToken cancel)
    {
        tap.OnTraffic(TrafficKind.Sent, "", bytes);
        return link.WriteAsync(bytes, cancel);
    }

    public ValueTask DisposeAsync() => link.DisposeAsync();
}
