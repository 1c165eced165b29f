using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// Pairs with one device at a time. Without an agent BlueZ refuses even a pairing that asks nothing, and keeps no keys. With one
/// the adapter accepts requests to pair, so the agent is registered for no longer than it takes.
/// </summary>
internal sealed class BluetoothPairing(BlueZ bluez, LinkSettings settings, TimeProvider time) : IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>The PIN is for a classic device that asks for one.</summary>
    public async Task PairAsync(BluetoothDevice device, string? pin, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            if (pin is not null) bluez.Callbacks.Pins[device.Path] = pin;
            await BlueZ.UnlessDoneAsync(bluez.RegisterAgentAsync(cancel));
            await BlueZ.UnlessDoneAsync(bluez.CallAsync(device.Path, BlueZObjects.Device, "Pair", cancel));
        }
        finally
        {
            bluez.Callbacks.Pins.Clear();
            using var deadline = new CancellationTokenSource(settings.Reply, time);
            await bluez.UnregisterAgentAsync(deadline.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();
}
