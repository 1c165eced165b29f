using Gateway.Motion;
using Gateway.Sensors.Bluetooth;
using Gateway.Sensors.Capturing;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Logs;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors;

/// <summary>What is wrong with a port or an adapter, and what to do about it.</summary>
internal sealed record LinkProblem(string Problem, string Fix)
{
    public override string ToString() => $"{Problem} {Fix}";
}

/// <summary>
/// Reads live sensors. One instance serves them all, since they share the radio. Dispose it after they have ended.
/// </summary>
internal sealed class LiveSensors : IAsyncDisposable
{
    private readonly SteadyClock _clock;
    private readonly LinkSettings _settings;
    private readonly ILogger _logger;

    public LiveSensors(SteadyClock clock, ILoggerFactory logs, LinkSettings? settings = null)
    {
        (_clock, _settings, _logger) = (clock, settings ?? new LinkSettings(), logs.CreateLogger("Gateway.Sensors"));
        Radio = new Radio(clock, _settings, _logger);
    }

    /// <summary>Reaches for D-Bus only when a Bluetooth sensor needs it.</summary>
    public Radio Radio { get; }

    /// <summary>
    /// Streams one sensor, reconnecting for ever, and leaves any log of its own as it is. Returns, without throwing, once
    /// cancelled.
    /// </summary>
    public Task RunAsync(SensorSetup setup, ISensorListener listener, CancellationToken cancel) =>
        RunAsync(setup, listener, null, cancel);

    /// <summary>The same, but a sensor that is set up to log is kept logging, and its log goes to the store.</summary>
    public Task RunAsync(SensorSetup setup, ISensorListener listener, ILogStore? store, CancellationToken cancel) => RunAsync(
        setup,
        protocol => setup.Serial is { } path
            ? RouteTo(path, protocol, setup.BaudRate, listener)
            : new BluetoothRoute(protocol, setup, Radio, listener),
        listener,
        store,
        cancel);

    /// <summary>The same for a serial protocol over a stream in place of a port. The caller disposes the stream.</summary>
    public Task RunAsync(SensorSetup setup, Stream stream, ISensorListener listener, CancellationToken cancel) => RunAsync(
        setup with { Serial = "stream", Bluetooth = null },
        protocol => new SerialRoute(protocol, protocol.Serial!.BaudRates[0], _ => new StreamLink(stream)),
        listener,
        null,
        cancel);

    /// <summary>Looks at the sensor's port or Bluetooth adapter without disturbing the sensor. Null when all is well.</summary>
    public async Task<LinkProblem?> CheckLinkAsync(SensorSetup setup, CancellationToken cancel) =>
        setup.Serial is { } path ? PortFile.Check(path) : await Radio.CheckAsync(setup.Adapter, cancel);

    public ValueTask DisposeAsync()
    {
        Radio.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>The same by any route, such as one to a simulated device.</summary>
    public async Task RunAsync(
        SensorSetup setup, Func<SensorProtocol, ISensorRoute> createRoute, ISensorListener listener, ILogStore? store,
        CancellationToken cancel)
    {
        if (SensorProtocols.Faults(setup).FirstOrDefault() is ({ } key, var problem))
            throw new BadInputException($"{setup.Site.Name()}, {key}: {problem}");

        var protocol = SensorProtocols.Find(setup.Protocol)!;
        var rates = new SampleRates(protocol.RateFor(setup.RateHz)!.Value, protocol.RatesHz);
        var log = setup.Log && store is not null
            ? new LogKeeper(setup, setup.LogRateHz ?? protocol.LogRatesHz[0], store, _clock, _logger)
            : null;
        using var route = log is not null && protocol.UsbSerialIsAddress && setup.Bluetooth is { } address
            ? new CableFirstRoute(
                address, createRoute(protocol), port => RouteTo(port, protocol, null, listener), _settings, _clock)
            : createRoute(protocol);
        await new SensorSupervisor(setup, rates, route, listener, log, _clock, _settings, _logger).RunAsync(cancel);
    }

    private SerialRoute RouteTo(string port, SensorProtocol protocol, int? configuredBaudRate, ISensorListener listener) =>
        new(protocol, configuredBaudRate, baudRate => TappedSerialLink.For(listener, PortLink.Open(port, baudRate, _clock)));
}
