using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// The way to a Bluetooth LE sensor: finds it, picks an adapter with room, and clears what BlueZ has got stuck on.
/// </summary>
internal sealed class BluetoothRoute(
    SensorProtocol protocol, SensorSetup setup, Radio radio, ISensorListener listener) : ISensorRoute
{
    public const string AdapterAlert = "bluetooth-adapter";

    /// <summary>How many <c>InProgress</c> answers in a row lead to Disconnect, and to RemoveDevice.</summary>
    private const int DisconnectAfter = 3, RemoveAfter = 8;

    private const int TriesAfterTimeout = 30;

    private readonly string _address = setup.Bluetooth!;
    private readonly HashSet<string> _fullAdapters = [];
    private BluetoothAdapter? _adapter;
    private int _inProgress;

    /// <summary>Connecting to a sensor that is away holds the radio for long, so for some tries it must be heard first.</summary>
    private int _triesOnlyIfHeard;

    public async Task<(ILink, ISensorDriver)> ConnectAsync(SensorSession session, CancellationToken cancel)
    {
        BluetoothDevice? device = null;
        try
        {
            device = await FindAsync(cancel);
            if (protocol.Bluetooth!.Lookalike(device) is { } lookalike) throw SensorFault.Unusable(lookalike);
            var link = await radio.ConnectAsync(device, cancel);
            (_inProgress, _triesOnlyIfHeard) = (0, 0);
            if (link.Has(protocol.Bluetooth.Characteristic)) return (link, protocol.Bluetooth.CreateDriver(link, session));
            await link.DisposeAsync();
            throw SensorFault.Unusable(NameOtherProduct(device, link));
        }
        catch (BlueZException error)
        {
            if (device is not null) await RecoverAsync(error, device, cancel);
            throw new SensorFault(FaultKind.NoLink, error.Explain().ToString(), error);
        }
    }

    public void OnStreaming() => radio.Watch.Streaming(this, _adapter!.Name);

    public async Task<SensorFault> OnFailureAsync(SensorFault fault, SensorSession session, CancellationToken cancel)
    {
        if (_adapter is null) return fault;
        var remedy = radio.Watch.Failed(this, _adapter.Name, fault.Kind);
        if (remedy == AdapterRemedy.PowerCycle) await radio.PowerCycleAsync(_adapter.Path, cancel);
        if (remedy == AdapterRemedy.Alert)
        {
            listener.OnAlert(
                AdapterAlert,
                $"Every sensor on the Bluetooth adapter {_adapter.Name} is failing, and switching it off and on did not help. "
                + $"Restart the gateway, or fit a USB adapter. The last fault: {fault.Message}");
        }

        return fault;
    }

    public void Dispose() => radio.Watch.Forget(this);

    private async Task<BluetoothDevice> FindAsync(CancellationToken cancel)
    {
        var objects = await radio.BlueZ.ListAsync(cancel);
        var allowed = UsableAdapters(objects);
        _adapter = allowed[0];
        if (!_adapter.IsPowered) await radio.BlueZ.SetPoweredAsync(_adapter.Path, true, cancel);

        var scanning = objects.Adapters.FindAll(adapter => adapter.IsPowered || adapter == _adapter);
        var mustBeHeard = _triesOnlyIfHeard > 0;
        if (mustBeHeard) _triesOnlyIfHeard--;
        var device = Choose(allowed, objects.Devices.Where(known => !mustBeHeard || known.IsNear))
            ?? Choose(allowed, await radio.ScanAsync(scanning, _address, cancel))
            ?? throw new SensorFault(FaultKind.Absent, $"{_address} is not heard. Check that it is on, charged and in range.");
        _adapter = allowed.Find(adapter => adapter.Path == device.AdapterPath);
        return device;
    }

    /// <summary>Those with room. One that is off is chosen only if there is no other, and a full one once all are full.</summary>
    private List<BluetoothAdapter> UsableAdapters(BlueZObjects objects)
    {
        var adapters = objects.AdaptersNamed(setup.Adapter);
        if (adapters.Count == 0) throw new SensorFault(FaultKind.NoLink, Radio.NoAdapter(setup.Adapter).ToString());
        if (adapters.TrueForAll(adapter => _fullAdapters.Contains(adapter.Path))) _fullAdapters.Clear();
        adapters.RemoveAll(adapter => _fullAdapters.Contains(adapter.Path));
        return adapters.FindAll(adapter => adapter.IsPowered) is [_, ..] powered ? powered : [adapters[0]];
    }

    private BluetoothDevice? Choose(List<BluetoothAdapter> adapters, IEnumerable<BluetoothDevice> devices) => devices
        .Where(device => device.Address.Equals(_address, StringComparison.OrdinalIgnoreCase))
        .Select(device => (Device: device, Rank: adapters.FindIndex(adapter => adapter.Path == device.AdapterPath)))
        .Where(choice => choice.Rank >= 0)
        .OrderBy(choice => choice.Device.IsConnected ? -1 : choice.Rank)
        .FirstOrDefault().Device;

    private async Task RecoverAsync(BlueZException error, BluetoothDevice device, CancellationToken cancel)
    {
        _triesOnlyIfHeard = error.IsTimeout ? TriesAfterTimeout : 0;
        if (error.IsControllerFull) _fullAdapters.Add(device.AdapterPath);
        _inProgress = error.IsInProgress ? _inProgress % RemoveAfter + 1 : 0;
        var remedy = _inProgress switch
        {
            DisconnectAfter => radio.BlueZ.CallAsync(device.Path, BlueZObjects.Device, "Disconnect", cancel),
            RemoveAfter => radio.BlueZ.RemoveAsync(device, cancel),
            _ => Task.CompletedTask,
        };
        await remedy.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private string NameOtherProduct(BluetoothDevice device, IGattLink link) =>
        SensorProtocols.All.FirstOrDefault(other => other.Bluetooth is { } known && link.Has(known.Characteristic)) is { } actual
            ? $"{_address} is a {actual.Product}, not a {protocol.Product}. Set Protocol to {actual.Name}."
            : $"{_address}, named '{device.Name}', is another product: it lacks the Bluetooth service of a {protocol.Product}. "
            + "Check the address with `rehab-gateway scan`.";
}
