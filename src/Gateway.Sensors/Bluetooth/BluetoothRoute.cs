using Gateway.Sensors.Capturing;
using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

/// <summary>The way to a Bluetooth sensor, LE or classic: connects to it, and clears what BlueZ has got stuck on.</summary>
internal sealed class BluetoothRoute(
    SensorProtocol protocol, SensorSetup setup, Radio radio, ISensorListener listener) : ISensorRoute
{
    public const string AdapterAlert = "bluetooth-adapter";

    /// <summary>How many <c>InProgress</c> answers in a row lead to Disconnect, and to RemoveDevice.</summary>
    private const int DisconnectAfter = 3, RemoveAfter = 8;

    /// <summary>How many failed connections in a row to a sensor that is heard make the next adapter worth a try.</summary>
    private const int NextAdapterAfter = 3;

    private readonly DeviceFinder _finder = new(protocol, setup, radio);
    private double _lostS = double.NegativeInfinity;
    private bool _isStreaming, _hasTimedOut;
    private int _inProgress, _refusals;

    public async Task<(ILink, ISensorDriver)> ConnectAsync(SensorSession session, CancellationToken cancel)
    {
        try
        {
            var objects = await radio.BlueZ.ListAsync(cancel);
            var lost = radio.Clock.NowS - _lostS < radio.Settings.Scan.TotalSeconds ? _finder.Recall(objects) : null;
            var device = lost ?? await _finder.FindAsync(objects, cancel);
            try
            {
                var connection = protocol.Bluetooth is null || protocol.IsClassic(device)
                    ? await ConnectClassicAsync(device, session, cancel)
                    : await ConnectLowEnergyAsync(device, isJustLost: lost is not null, session, cancel);
                (_inProgress, _refusals, _hasTimedOut) = (0, 0, false);
                return connection;
            }
            catch (BlueZException error) when (error.IsTimeout && (lost is not null || protocol.IsClassic(device)))
            {
                // It was tried without having been heard.
                _lostS = double.NegativeInfinity;
                throw _finder.NotHeard;
            }
            catch (BlueZException error)
            {
                await RecoverAsync(error, device, cancel);
                if (error.IsTimeout) throw await ExplainTimeoutAsync(device, cancel);
                throw;
            }
        }
        catch (BlueZException error)
        {
            throw new SensorFault(FaultKind.NoLink, error.Explain().ToString(), error);
        }
    }

    public void OnStreaming()
    {
        _isStreaming = true;
        radio.Watch.Streaming(this, _finder.Adapter!.Name);
    }

    public async Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel)
    {
        if (_isStreaming) (_isStreaming, _lostS) = (false, radio.Clock.NowS);
        if (_finder.Adapter is not { } adapter)
        {
            // An adapter that is missing or blocked is not stuck, and the fault already says what to do.
            radio.Watch.Forget(this);
            return fault;
        }

        var remedy = radio.Watch.Failed(this, adapter.Name, fault.Kind);
        if (remedy == AdapterRemedy.PowerCycle) await radio.PowerCycleAsync(adapter.Path, cancel);
        if (remedy == AdapterRemedy.Alert)
        {
            listener.OnAlert(
                AdapterAlert,
                $"Every sensor on the Bluetooth adapter {adapter.Name} is failing, and switching it off and on did not help. "
                + $"Restart the gateway, or fit a USB adapter. The last fault: {fault.Message}");
        }

        return fault;
    }

    public void Dispose() => radio.Watch.Forget(this);

    private async Task<(ILink, ISensorDriver)> ConnectClassicAsync(
        BluetoothDevice device, SensorSession session, CancellationToken cancel)
    {
        var serial = protocol.Serial!;
        var link = TappedSerialLink.For(listener, await ClassicLink.OpenAsync(radio, device, serial.Classic!.Pin, cancel));
        return (link, serial.CreateDriver(new SerialLine(link, [serial.BaudRates[0]]), session));
    }

    private async Task<(ILink, ISensorDriver)> ConnectLowEnergyAsync(
        BluetoothDevice device, bool isJustLost, SensorSession session, CancellationToken cancel)
    {
        var bluetooth = protocol.Bluetooth!;
        if (bluetooth.Lookalike(device) is { } lookalike) throw SensorFault.Unusable(lookalike);

        // BlueZ pages a public address that also claims classic Bluetooth. When nobody answers it forgets the device before it
        // can fall back to LE, unless the device is trusted.
        if (_hasTimedOut && device.HasPublicAddress) await radio.BlueZ.TrustAsync(device, cancel);
        var link = await (isJustLost ? radio.ReconnectAsync(device, cancel) : radio.ConnectAsync(device, cancel));
        if (link.Has(bluetooth.Characteristic))
            return (link, bluetooth.CreateDriver(TappedGattLink.For(listener, link), session));
        await link.DisposeAsync();
        throw SensorFault.Unusable(NameOtherProduct(device, link));
    }

    private async Task RecoverAsync(BlueZException error, BluetoothDevice device, CancellationToken cancel)
    {
        _hasTimedOut = error.IsTimeout;

        // BlueZ has no error for a full controller: Connect goes unanswered, or fails as any other connection does.
        if (error.IsTimeout || ++_refusals % NextAdapterAfter == 0) _finder.PassOver(device.AdapterPath);
        _inProgress = error.IsInProgress ? _inProgress % RemoveAfter + 1 : 0;
        var remedy = _inProgress switch
        {
            DisconnectAfter => radio.BlueZ.CallAsync(device.Path, BlueZObjects.Device, "Disconnect", cancel),

            // Some sensors pair again only after a factory reset, which erases their log.
            RemoveAfter when !device.IsPaired => radio.BlueZ.RemoveAsync(device, cancel),
            _ => Task.CompletedTask,
        };
        await remedy.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task<SensorFault> ExplainTimeoutAsync(BluetoothDevice device, CancellationToken cancel)
    {
        var links = (await radio.BlueZ.ListAsync(cancel)).Devices
            .Count(other => other.IsConnected && other.AdapterPath == device.AdapterPath);
        return new(FaultKind.NoLink, "It is heard, but does not connect. " + (links == 0
            ? "Bring it nearer; 2.4 GHz Wi-Fi can also cause this."
            : $"The adapter may be at its limit of connections, with {links}. "
            + "Plug in a second, USB adapter; it is used as soon as it appears."));
    }

    private string NameOtherProduct(BluetoothDevice device, IGattLink link) =>
        SensorProtocols.All.FirstOrDefault(other => other.Bluetooth is { } known && link.Has(known.Characteristic)) is { } actual
            ? $"{setup.Bluetooth} is a {actual.Product}, not a {protocol.Product}. Set Protocol to {actual.Name}."
            : $"{setup.Bluetooth}, named '{device.Name}', is another product: it lacks the Bluetooth service of a "
            + $"{protocol.Product}. Check the address with `rehab-gateway scan`.";
}
