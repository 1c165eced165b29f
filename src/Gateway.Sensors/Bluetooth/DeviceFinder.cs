using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

/// <summary>Finds one sensor among BlueZ's devices, scanning if need be, and picks the adapter to reach it through.</summary>
internal sealed class DeviceFinder(SensorProtocol protocol, SensorSetup setup, Radio radio)
{
    private readonly string _address = setup.Bluetooth!;
    private readonly HashSet<string> _passedOver = [];

    /// <summary>For a protocol with both LE and classic products: whether it was found, or sought as both.</summary>
    private bool _isKindSettled;

    /// <summary>The adapter of the latest search; null if there was none to use.</summary>
    public BluetoothAdapter? Adapter { get; private set; }

    public SensorFault NotHeard => new(FaultKind.Absent, $"{_address} is not heard. Check that it is on, charged and in range.");

    /// <summary>Has the next searches prefer other adapters, until all have been passed over.</summary>
    public void PassOver(string adapterPath) => _passedOver.Add(adapterPath);

    /// <summary>The device on the adapter last used, heard or not; null if either is gone or the adapter is off.</summary>
    public BluetoothDevice? Recall(BlueZObjects objects) =>
        objects.Adapters.Exists(adapter => adapter.Path == Adapter?.Path && adapter.IsPowered)
            ? objects.Find(Adapter!.Path, _address)
            : null;

    /// <summary>An LE device must be heard first: a pending connection to an absent one starves a Pi's Wi-Fi.</summary>
    public async Task<BluetoothDevice> FindAsync(BlueZObjects objects, CancellationToken cancel)
    {
        Adapter = null;
        var allowed = UsableAdapters(objects);
        if (!allowed[0].IsPowered && !await radio.PowerOnAsync(allowed[0].Path, cancel))
            throw new SensorFault(FaultKind.NoLink, BlueZException.Blocked.ToString());

        Adapter = allowed[0];
        var device = Choose(allowed, objects.Devices.Where(known => known.IsConnected || protocol.IsClassic(known)));
        device ??= await ListenAsync(objects, allowed, cancel);
        _isKindSettled |= device is not null;
        if (device is null) throw NotHeard;
        Adapter = allowed.Find(adapter => adapter.Path == device.AdapterPath);
        return device;
    }

    /// <summary>A bond holds for one adapter only. One that is off is chosen only if there is no other.</summary>
    private List<BluetoothAdapter> UsableAdapters(BlueZObjects objects)
    {
        var adapters = objects.AdaptersNamed(setup.Adapter);
        if (adapters.Count == 0) throw new SensorFault(FaultKind.NoLink, Radio.NoAdapter(setup.Adapter).ToString());
        void Prefer(Predicate<BluetoothAdapter> isBetter) =>
            adapters = adapters.FindAll(isBetter) is [_, ..] better ? better : adapters;

        Prefer(adapter => objects.Find(adapter.Path, _address) is { IsPaired: true });
        Prefer(adapter => adapter.IsPowered);
        if (adapters.TrueForAll(adapter => _passedOver.Contains(adapter.Path))) _passedOver.Clear();
        Prefer(adapter => !_passedOver.Contains(adapter.Path));
        return adapters[0].IsPowered ? adapters : [adapters[0]];
    }

    private async Task<BluetoothDevice?> ListenAsync(
        BlueZObjects objects, List<BluetoothAdapter> allowed, CancellationToken cancel)
    {
        // A scan may be an earlier one's result, and a link that was up then says nothing of now.
        bool IsWanted(BluetoothDevice device) => device is { SignalDbm: not null, IsConnected: false }
            && device.HasAddress(_address) && allowed.Exists(adapter => adapter.Path == device.AdapterPath);

        // Other sensors share the result, whichever adapters they may use.
        var all = objects.Adapters.FindAll(adapter => adapter.IsPowered || adapter == allowed[0]);
        var scan = await radio.ScanAsync(
            all, protocol.Bluetooth is null ? Transport.Classic : Transport.LowEnergy, IsWanted, cancel);

        // An inquiry disturbs the other sensors' links, so a sensor that is probably LE gets only one.
        var mayBeClassic = protocol is { Bluetooth: not null, Serial.Classic: not null } && !_isKindSettled;
        if (mayBeClassic && scan.IsWhole && !scan.Heard.Exists(IsWanted))
        {
            scan = await radio.ScanAsync(all, Transport.Classic, IsWanted, cancel);
            _isKindSettled = scan.IsWhole;
        }

        return Choose(allowed, scan.Heard.FindAll(IsWanted));
    }

    private BluetoothDevice? Choose(List<BluetoothAdapter> adapters, IEnumerable<BluetoothDevice> devices) => devices
        .Where(device => device.HasAddress(_address))
        .Select(device => (Device: device, Rank: adapters.FindIndex(adapter => adapter.Path == device.AdapterPath)))
        .Where(choice => choice.Rank >= 0)
        .OrderBy(choice => choice.Device.IsConnected ? -1 : choice.Rank)
        .FirstOrDefault().Device;
}
