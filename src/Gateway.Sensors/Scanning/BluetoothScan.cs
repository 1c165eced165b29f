using Gateway.Sensors.Bluetooth;

namespace Gateway.Sensors.Scanning;

/// <summary>Finds sensors by what they advertise, without connecting to any.</summary>
internal static class BluetoothScan
{
    /// <summary>The sensors heard, nearest first, or why there was no scan.</summary>
    public static async Task<List<Sighting>> RunAsync(Radio radio, CancellationToken cancel)
    {
        try
        {
            if (await radio.CheckAsync(null, cancel) is { } problem) return [new("Bluetooth", problem.ToString())];
            var adapters = (await radio.BlueZ.ListAsync(cancel)).Adapters.FindAll(adapter => adapter.IsPowered);
            var devices = await radio.ScanAsync(adapters, null, cancel);
            return
            [
                .. devices.OrderByDescending(device => device.IsConnected).ThenByDescending(device => device.SignalDbm)
                    .DistinctBy(device => device.Address).Select(Identify).OfType<Sighting>(),
            ];
        }
        catch (BlueZException error)
        {
            return [new("Bluetooth", error.Explain().ToString())];
        }
    }

    private static Sighting? Identify(BluetoothDevice device)
    {
        var lookalikes = SensorProtocols.All.Select(known => known.Bluetooth?.Lookalike(device)).OfType<string>();
        if (lookalikes.FirstOrDefault() is { } lookalike) return new(device.Address, lookalike);
        if (SensorProtocols.All.FirstOrDefault(known => known.Bluetooth?.Advertises(device) == true) is not { } protocol)
            return null;

        var state = device.IsConnected ? "connected already, perhaps to a running gateway" : $"{device.SignalDbm} dBm";
        return new(device.Address, $"{protocol.Product} '{device.Name}', {state}")
        {
            Setup = new(default, protocol.Name) { Bluetooth = device.Address },
            IsInUse = device.IsConnected,
        };
    }
}
