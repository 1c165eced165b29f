using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Bluetooth;

/// <summary>The devices that a scan heard, and whether it ran for its whole time.</summary>
internal sealed record ScanResult(List<BluetoothDevice> Heard, bool IsWhole);

/// <summary>
/// The Bluetooth adapters that all sensors share. Controllers cope badly with scans and connections that overlap, so they take
/// turns. Only a link that has just broken is made again out of turn.
/// </summary>
internal sealed class Radio : IDisposable
{
    private const int LooksPerScan = 10;

    /// <summary>Classic devices answer an inquiry slowly, and tell their names only after its 10.24 s.</summary>
    private const int ScansPerInquiry = 2;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Lock _gate = new();
    private readonly Dictionary<string, (double TimeS, Task Attempt)> _powerOns = [];
    private readonly Dictionary<Transport, (double EndedS, Task<List<BluetoothDevice>> Heard)> _scans = [];
    private TaskCompletionSource _nextReconnection = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int _waitingToConnect, _reconnecting;

    public Radio(SteadyClock clock, LinkSettings settings, ILogger logger)
    {
        (Clock, Settings, BlueZ, Watch) = (clock, settings, new(settings, clock.Time), new(clock, settings, logger));
        Pairing = new(BlueZ, settings, clock.Time);
    }

    public SteadyClock Clock { get; }

    public LinkSettings Settings { get; }

    public BlueZ BlueZ { get; }

    public BluetoothPairing Pairing { get; }

    public AdapterWatch Watch { get; }

    private TimeSpan Look => Settings.Scan / LooksPerScan;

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

    /// <summary>Connects to a device that has just been heard, or takes over the link that an earlier process left.</summary>
    public Task<IGattLink> ConnectAsync(BluetoothDevice device, CancellationToken cancel) => OpenAsync(
        device,
        async link =>
        {
            Interlocked.Increment(ref _waitingToConnect);
            var waiting = _turn.WaitAsync(cancel);
            await waiting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Interlocked.Decrement(ref _waitingToConnect);
            await waiting;
            try
            {
                var interruption = _nextReconnection.Task;
                for (; _reconnecting > 0; interruption = _nextReconnection.Task) await Task.Delay(Look, Clock.Time, cancel);

                // Long enough for the 5 s page that BlueZ spends on a device which also claims classic Bluetooth.
                await link.ConnectAsync(Settings.Connect * 2 / 3, interruption, cancel);
            }
            finally
            {
                _turn.Release();
            }
        },
        cancel);

    /// <summary>
    /// Connects at the device's next advertisement, whoever has the turn. The kernel listens for all such devices at once, so
    /// one that stays away holds up no other. Scans and other connections give way meanwhile: a controller makes one connection
    /// at a time, and is kept waiting by a device that was heard once and not again.
    /// </summary>
    public Task<IGattLink> ReconnectAsync(BluetoothDevice device, CancellationToken cancel) => OpenAsync(
        device,
        async link =>
        {
            Interlocked.Increment(ref _reconnecting);
            Interlocked.Exchange(ref _nextReconnection, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
            try
            {
                await link.ConnectAsync(Settings.Scan, null, cancel);
            }
            finally
            {
                Interlocked.Decrement(ref _reconnecting);
            }
        },
        cancel);

    /// <summary>
    /// Scans until a wanted device is heard, another sensor needs the radio or time is up. Soon after a whole scan it gives that
    /// scan's result again: scanning without a break starves Wi-Fi and the connected sensors.
    /// </summary>
    public async Task<ScanResult> ScanAsync(
        List<BluetoothAdapter> adapters, Transport transport, Predicate<BluetoothDevice> isWanted, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            if (_scans.TryGetValue(transport, out var last) && Clock.NowS - last.EndedS < Settings.SlowRetry.TotalSeconds)
                return new(await last.Heard, IsWhole: true);

            while (_reconnecting > 0) await Task.Delay(Look, Clock.Time, cancel);
            var isCutShort = false;
            bool IsEnough(List<BluetoothDevice> heard) =>
                isCutShort = _waitingToConnect + _reconnecting > 0 || heard.Exists(isWanted);
            var scan = DiscoverAsync(adapters, transport, IsEnough, cancel);
            await ((Task)scan).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (!isCutShort && !scan.IsCanceled) _scans[transport] = (Clock.NowS, scan);
            return new(await scan, !isCutShort);
        }
        finally
        {
            _turn.Release();
        }
    }

    /// <summary>
    /// Whether the adapter could be switched on. Sensors share one attempt, and a failed one stands for a while: bluetoothd
    /// answers a second caller with Busy, and logs every failure.
    /// </summary>
    public async Task<bool> PowerOnAsync(string adapterPath, CancellationToken cancel)
    {
        (double TimeS, Task Attempt) last;
        lock (_gate)
        {
            if (!_powerOns.TryGetValue(adapterPath, out last) || last.Attempt.IsCompletedSuccessfully
                || (last.Attempt.IsCompleted && Clock.NowS - last.TimeS > 2 * Settings.SlowRetry.TotalSeconds))
            {
                _powerOns[adapterPath] = last = (Clock.NowS, BlueZ.SetPoweredAsync(adapterPath, true, CancellationToken.None));
            }
        }

        await last.Attempt.WaitAsync(cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();
        return last.Attempt.IsCompletedSuccessfully;
    }

    public async Task PowerCycleAsync(string adapterPath, CancellationToken cancel)
    {
        await _turn.WaitAsync(cancel);
        try
        {
            await BlueZ.SetPoweredAsync(adapterPath, false, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await Task.Delay(Settings.Reply, Clock.Time, CancellationToken.None);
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
        Pairing.Dispose();
        _turn.Dispose();
    }

    private async Task<IGattLink> OpenAsync(BluetoothDevice device, Func<BlueZLink, Task> connect, CancellationToken cancel)
    {
        var link = new BlueZLink(this, device);
        try
        {
            await connect(link);
            await link.ListCharacteristicsAsync(cancel);
            return link;
        }
        catch
        {
            await link.DisposeAsync();
            throw;
        }
    }

    private async Task<List<BluetoothDevice>> DiscoverAsync(
        List<BluetoothAdapter> adapters, Transport transport, Predicate<List<BluetoothDevice>> isEnough, CancellationToken cancel)
    {
        List<BluetoothDevice> heard = [];
        try
        {
            await StartDiscoveryAsync(adapters, transport, cancel);
            for (var looks = LooksPerScan * (transport == Transport.Classic ? ScansPerInquiry : 1); looks > 0; looks--)
            {
                await Task.Delay(Look, Clock.Time, cancel);
                heard = (await BlueZ.ListAsync(cancel)).Devices.FindAll(device => device.IsNear);
                if (isEnough(heard)) break;
            }

            return heard;
        }
        finally
        {
            using var deadline = new CancellationTokenSource(Settings.Reply, Clock.Time);
            foreach (var adapter in adapters)
            {
                await BlueZ.CallAsync(adapter.Path, BlueZObjects.Adapter, "StopDiscovery", deadline.Token)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    /// <summary>Throws only if no adapter can scan.</summary>
    private async Task StartDiscoveryAsync(List<BluetoothAdapter> adapters, Transport transport, CancellationToken cancel)
    {
        var starts = adapters.ConvertAll(async adapter =>
        {
            await BlueZ.FilterDiscoveryAsync(adapter.Path, transport, cancel)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await BlueZ.CallAsync(adapter.Path, BlueZObjects.Adapter, "StartDiscovery", cancel);
        });
        await Task.WhenAll(starts).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!starts.Exists(start => start.IsCompletedSuccessfully)) await Task.WhenAll(starts);
    }
}
