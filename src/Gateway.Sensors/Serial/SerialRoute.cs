using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>The way to a sensor on a serial port.</summary>
internal sealed class SerialRoute(SensorProtocol protocol, int? configuredBaudRate, Func<int, ISerialLink> open) : ISensorRoute
{
    public async Task<(ILink, ISensorDriver)> ConnectAsync(SensorSession session, CancellationToken cancel)
    {
        var serial = protocol.Serial!;
        var baudRates = configuredBaudRate is { } configured ? [configured] : serial.BaudRates;

        // Opening a Bluetooth serial port blocks while the radio looks for the sensor.
        var link = await Task.Run(() => open(baudRates[0]), cancel);
        return (link, serial.CreateDriver(new SerialLine(link, baudRates), session));
    }

    public void OnStreaming()
    {
    }

    public Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel)
    {
        byte[] heard = session.FirstSample.IsCompleted ? [] : [.. session.FirstBytes];
        var actual = SensorProtocols.All.FirstOrDefault(other => other != protocol && other.Serial?.Recognises(heard) == true);
        return Task.FromResult(actual is null
            ? fault
            : SensorFault.Unusable(
                $"The port has a {actual.Product} on it, not a {protocol.Product}. Set Protocol to {actual.Name}."));
    }

    public void Dispose()
    {
    }
}
