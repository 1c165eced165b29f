using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Bluetooth;

/// <summary>
/// The Bluetooth adapters that all sensors share. BlueZ fails when scans and connections overlap, so they take turns.
/// </summary>
internal sealed class Radio(SteadyClock clock, LinkSettings settings, ILogger logger) : IDisposable
{
    private const int LooksPerScan = 10;

    private readonly SemaphoreSlim _turn = new(1);
    private int _waitingToConnect;
    private double _scannedS = double.NegativeInfinity;
    private Task<List<BluetoothDevice>> _scan = Task.FromResult<List<BluetoothDevice>>([]);

    public BlueZ BlueZ { get; } = new(settings, clock.Time);

    public AdapterWatch Watch { get; } = new(clock, settings, logger);

    /// <summary>What to do when the adapter asked for, or any at all, is missing.</summary>
    public static LinkProblem NoAdapter(string? name) => name is null
        ? new("There is no Bluetooth adapter.", "Plug one in, or remove dtoverlay=disable-bt from /boot/firmware/config.txt.")
        : new($"There is no Bluetooth adapter {name}.", "Plug it in, or leave Adapter out; `bluetoothctl list` names them.");

    public async Task<LinkProblem?> CheckAsync(string? adapterName, CancellationToken cancel)
    {
        try
        {
            var adapters = (await BlueZ.ListAsync(cancel)).AdaptersNamed(adapterName);
            return adapters.Count == 0 ? NoAdapter(adapterName)
                : adapters.Exists(adapter => adapter.IsPowered) ? null
                : new(
                    $"The Bluetooth adapter {adapters[0].Name} is off.",
                    "Run `sudo rfkill unblock bluetooth; bluetoothctl power on`.");
        }
        catch (BlueZException error)
        {
            return error.Explain();
        }
    }

    /// <summary>Connects, and waits for the device's services. A link left over from an earlier process is taken over.</summary>
    public async Task<IGattLink> ConnectAsync(BluetoothDevice device, CancellationToken cancel)
    {
        Interlocked.Increment(ref _waitingToConnect);
        try
        {
            await _turn.WaitAsync(cancel);
        }
        finally
        {
            Interlocked.Decrement(ref _waitingToConnect);
        }

        var link = new BlueZLink(BlueZ, device, clock, settings);
        try
        {
            await link.OpenAsync(cancel);
            return link;
        }
        catch (Exception error) when (error is not BlueZException { IsInProgress: true })
        {
            // Disconnect is also what cancels a connection that BlueZ is still trying to make.
            await link.DisposeAsync();
            throw;
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>
    /// Scans until the address is heard, another sensor needs the radio or time is up, and returns the devices heard. Soon after
    /// a scan it gives that scan's result again: scanning without a break starves Wi-Fi and the sensors that are connected.
    /// </summary>
    public async Task<List<BluetoothDevice>> ScanAsync(List<BluetoothAdapter> adapters, string? address, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            if (clock.NowS - _scannedS > settings.SlowRetry.TotalSeconds || _scan.IsCanceled)
                _scan = DiscoverAsync(adapters, address, cancel);
            return await _scan;
        }
        finally
        {
            _turn.Release();
        }
    }

    public async Task PowerCycleAsync(string adapterPath, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            await BlueZ.SetPoweredAsync(adapterPath, false, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(settings.Reply, clock.Time, CancellationToken.None);
            await BlueZ.SetPoweredAsync(adapterPath, true, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose()
    {
        BlueZ.Dispose();
        _turn.Dispose();
    }

    private async Task<List<BluetoothDevice>> DiscoverAsync(
        List<BluetoothAdapter> adapters, string? address, CancellationToken cancel)
    {
        List<BluetoothDevice> heard = [];
        var isCutShort = false;
        try
        {
            await StartDiscoveryAsync(adapters, cancel);
            for (var look = 0; look < LooksPerScan && !isCutShort; look++)
            {
                await Task.Delay(settings.Scan / LooksPerScan, clock.Time, cancel);
                heard = (await BlueZ.ListAsync(cancel)).Devices.FindAll(device => device.IsNear);
                isCutShort = _waitingToConnect > 0
                    || heard.Exists(device => device.Address.Equals(address, StringComparison.OrdinalIgnoreCase));
            }

            return heard;
        }
        finally
        {
            using var deadline = new CancellationTokenSource(settings.Reply, clock.Time);
            foreach (var adapter in adapters)
            {
                await BlueZ.CallAsync(adapter.Path, BlueZObjects.Adapter, "StopDiscovery", deadline.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            if (!isCutShort) _scannedS = clock.NowS;
        }
    }

    /// <summary>Throws only if no adapter can scan.</summary>
    private async Task StartDiscoveryAsync(List<BluetoothAdapter> adapters, CancellationToken cancel)
    {
        var starts = adapters.ConvertAll(async adapter =>
        {
            await BlueZ.FilterLowEnergyAsync(adapter.Path, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await BlueZ.CallAsync(adapter.Path, BlueZObjects.Adapter, "StartDiscovery", cancel);
        });
        await Task.WhenAll(starts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!starts.Exists(start => start.IsCompletedSuccessfully)) await Task.WhenAll(starts);
    }
}
