using Gateway.Sensors.Bluetooth;

namespace Gateway.Sensors.Scanning;

/// <summary>Finds sensors, LE and classic, by what they advertise and without connecting to any.</summary>
internal static class BluetoothScan
{
    /// <summary>The sensors heard, nearest first, or why there was no scan.</summary>
    public static async Task<List<Sighting>> RunAsync(Radio radio, CancellationToken cancel)
    {
        try
        {
            if (await radio.CheckAsync(null, cancel) is { } problem) return [new("Bluetooth", problem.ToString())];
            var adapters = (await radio.BlueZ.ListAsync(cancel)).Adapters.FindAll(adapter => adapter.IsPowered);
            List<BluetoothDevice> devices =
            [
                .. await InquireAsync(radio, adapters, cancel),
                .. (await radio.ScanAsync(adapters, Transport.LowEnergy, _ => false, cancel)).Heard,
            ];
            return
            [
                .. devices.OrderByDescending(device => (device.IsConnected, device.IsPaired, device.SignalDbm))
                    .Select(Identify).OfType<Sighting>().DistinctBy(sighting => sighting.Place),
            ];
        }
        catch (BlueZException error)
        {
            return [new("Bluetooth", error.Explain().ToString())];
        }
    }

    /// <summary>Nothing from adapters that have only LE.</summary>
    private static async Task<List<BluetoothDevice>> InquireAsync(
        Radio radio, List<BluetoothAdapter> adapters, CancellationToken cancel)
    {
        try
        {
            return (await radio.ScanAsync(adapters, Transport.Classic, _ => false, cancel)).Heard;
        }
        catch (BlueZException)
        {
            return [];
        }
    }

    private static Sighting? Identify(BluetoothDevice device)
    {
        var protocols = SensorProtocols.All;
        var classic = protocols.FirstOrDefault(known => known.IsClassic(device) && known.Serial!.Classic!.Advertises(device));
        if (classic is not null) return Describe(device, classic, needsPairing: true);
        if (protocols.Select(known => known.Bluetooth?.Lookalike(device)).OfType<string>().FirstOrDefault() is { } lookalike)
            return new(device.Address, lookalike);
        return protocols.FirstOrDefault(known => known.Bluetooth?.Advertises(device) == true) is { } protocol
            ? Describe(device, protocol, protocol.Bluetooth!.NeedsBonding)
            : null;
    }

    private static Sighting Describe(BluetoothDevice device, SensorProtocol protocol, bool needsPairing)
    {
        var state = device.IsConnected ? "connected already, perhaps to a running gateway" : $"{device.SignalDbm} dBm";
        var mustPair = needsPairing && !device.IsPaired;
        return new(device.Address, $"{protocol.Product} '{device.Name}', {state}{(mustPair ? ", not yet paired" : "")}")
        {
            Setup = new(default, protocol.Name) { Bluetooth = device.Address },
            IsInUse = device.IsConnected,
            MustPair = mustPair,
        };
    }
}
