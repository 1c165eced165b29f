using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Serial;

/// <summary>The way to a sensor on a serial port.</summary>
internal sealed class SerialRoute(SensorProtocol protocol, int? configuredBaudRate, Func<int, ISerialLink> open) : ISensorRoute
{
    private bool _wasMissing;

    public async Task<(ILink, ISensorDriver)> ConnectAsync(SensorSession session, CancellationToken cancel)
    {
        var serial = protocol.Serial!;
        var baudRates = configuredBaudRate is { } configured ? [configured] : serial.BaudRates;

        // Setting a port up can block, on a USB adapter that is slow to answer.
        var link = await Task.Run(() => open(baudRates[0]), cancel);
        return (link, serial.CreateDriver(new SerialLine(link, baudRates), session));
    }

    public void OnStreaming()
    {
    }

    public Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel)
    {
        // A new port belongs to root until udev has given it its group, so a refusal counts only the second time.
        var isNewPort = _wasMissing && fault.Kind == FaultKind.Unusable && fault.InnerException is UnauthorizedAccessException;
        _wasMissing = fault.Kind == FaultKind.Absent;
        if (isNewPort) return Task.FromResult(new SensorFault(FaultKind.NoLink, "Its port has just appeared, and is not ready."));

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
