using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;
using Tmds.DBus.Protocol;

namespace Gateway.Sensors.Bluetooth;

/// <summary>A connection that BlueZ holds for us. It would outlive this process, so disposal disconnects.</summary>
internal sealed class BlueZLink(Radio radio, BluetoothDevice device) : IGattLink
{
    private const string Bus = "org.freedesktop.DBus";
    private const string Disconnected = "It disconnected. Check that it is charged and in range.";
    private const int LongestValueBytes = 512, NotificationHeaderBytes = 3;

    private readonly BlueZ _bluez = radio.BlueZ;
    private readonly SteadyClock _clock = radio.Clock;
    private readonly LinkSettings _settings = radio.Settings;
    private readonly TaskCompletionSource<SensorFault> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _connected = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _resolved = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<IDisposable> _watches = [];
    private readonly List<BlueZSocket> _sockets = [];
    private List<GattCharacteristic> _characteristics = [];
    private bool _isBonded = device.IsPaired, _mustDisconnect = true, _mustForget;

    public Task<SensorFault> Broken => _broken.Task;

    public int? LongestNotificationBytes => _characteristics.Max(characteristic => characteristic.Mtu) - NotificationHeaderBytes;

    /// <summary>Starts watching for the link's end, and connects unless an earlier process has left it connected.</summary>
    public async Task ConnectAsync(TimeSpan wait, Task? interruption, CancellationToken cancel)
    {
        await WatchAsync(PropertiesOf(device.Path), OnDeviceChanged, cancel);
        await WatchAsync(
            new MatchRule { Type = MessageType.Signal, Sender = Bus, Member = "NameOwnerChanged", Arg0 = BlueZ.Service },
            _ => Break("The Bluetooth service stopped. If it does not come back, run `sudo systemctl restart bluetooth`."),
            cancel);
        if (device.IsConnected) return;

        // BlueZ first pages a device that also claims classic Bluetooth. It then falls back to LE, and never answers the call.
        var call = _bluez.CallAsync(device.Path, BlueZObjects.Device, "Connect", cancel);
        try
        {
            var first = await Task.WhenAny(call, _connected.Task, interruption ?? call).WaitAsync(wait, _clock.Time, cancel);
            if (first == interruption) throw new SensorFault(FaultKind.NoLink, "It waits while another sensor reconnects.");
            await first;
        }
        catch (TimeoutException error)
        {
            throw new BlueZException(BlueZException.Timeout, "no answer", error);
        }
        catch (BlueZException error) when (error.IsInProgress)
        {
            // The attempt under way is another's, and may yet succeed.
            _mustDisconnect = false;
            throw;
        }
    }

    /// <summary>Waits until the device's characteristics are known.</summary>
    public async Task ListCharacteristicsAsync(CancellationToken cancel)
    {
        for (var beganS = _clock.NowS; _clock.NowS - beganS < _settings.Connect.TotalSeconds;)
        {
            await Task.WhenAny(_resolved.Task, Broken, Task.Delay(_settings.Reply / 2, _clock.Time, cancel));
            var isResolved = _resolved.Task.IsCompleted;
            var objects = await _bluez.ListAsync(cancel);
            var now = objects.Find(device.AdapterPath, device.Address);
            if (now is not { IsConnected: true }) Break(Disconnected);
            if (Broken.IsCompleted) throw await Broken;

            // Some stacks never say that they have finished, so a list that has stopped growing will do.
            var found = objects.CharacteristicsOf(device);
            var hasSettled = found.Count > 0 && found.Count == _characteristics.Count
                && _clock.NowS - beganS > 2 * _settings.Reply.TotalSeconds;
            _characteristics = found;
            if (isResolved || now!.HasResolvedServices || hasSettled) return;
        }

        throw new SensorFault(FaultKind.NoLink, "It connected but never listed its services. Switch it off and on.");
    }

    public bool Has(string characteristic) => _characteristics.Exists(known => known.Uuid == characteristic);

    public async Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel)
    {
        var reading = _bluez.ReadAsync(Find(characteristic), cancel);
        await OrFaultAsync(reading);
        return await reading;
    }

    public Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel) =>
        OrFaultAsync(_bluez.WriteAsync(Find(characteristic), value, kind, cancel));

    public async Task BondAsync(CancellationToken cancel)
    {
        if (!_isBonded) await OrFaultAsync(radio.Pairing.PairAsync(device, null, cancel));
        _isBonded = true;
    }

    public async Task SubscribeAsync(
        string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel)
    {
        // An AcquireNotify that goes wrong can block the characteristic until BlueZ forgets the device, and with it a bond.
        var found = Find(characteristic);
        if (delivery == GattDelivery.Stream && !_isBonded && await TryAcquireAsync(found, notified, cancel)) return;

        await OrFaultAsync(WatchAsync(PropertiesOf(found.Path), signal => PassOnValue(signal, notified), cancel));
        try
        {
            await OrFaultAsync(_bluez.CallAsync(found.Path, BlueZObjects.Characteristic, "StartNotify", cancel));
        }
        catch (SensorFault fault) when (fault.InnerException is BlueZException { IsInProgress: true })
        {
            // Older BlueZ says so when our subscription has outlived the last connection.
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var watch in _watches) watch.Dispose();
        foreach (var socket in _sockets) await socket.DisposeAsync();
        if (!_mustDisconnect) return;

        // Disconnect is also what cancels a connection that BlueZ is still trying to make.
        using var deadline = new CancellationTokenSource(3 * _settings.Reply, _clock.Time);
        var ending = _mustForget
            ? _bluez.RemoveAsync(device, deadline.Token)
            : _bluez.CallAsync(device.Path, BlueZObjects.Device, "Disconnect", deadline.Token);
        await ending.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static MatchRule PropertiesOf(string path) => new()
    {
        Type = MessageType.Signal,
        Sender = BlueZ.Service,
        Interface = BlueZ.Properties,
        Member = "PropertiesChanged",
        Path = path,
    };

    /// <summary>This runs for every notification, so it reads the signal in place.</summary>
    private static void PassOnValue(Message signal, BytesHandler notified)
    {
        Span<byte> value = stackalloc byte[LongestValueBytes];
        var reader = signal.GetBodyReader();
        reader.ReadStringAsSpan();
        for (var changes = reader.ReadDictionaryStart(); reader.HasNext(changes);)
        {
            if (!reader.ReadStringAsSpan().SequenceEqual("Value"u8))
            {
                reader.ReadVariantValue();
                continue;
            }

            if (!reader.ReadSignatureAsSpan().SequenceEqual("ay"u8)) return;
            for (var left = (int)reader.ReadUInt32(); left > 0; left -= LongestValueBytes)
            {
                var piece = value[..Math.Min(left, LongestValueBytes)];
                foreach (ref var part in piece) part = reader.ReadByte();
                notified(piece);
            }
        }
    }

    private static async Task OrFaultAsync(Task call)
    {
        try
        {
            await call;
        }
        catch (BlueZException error)
        {
            throw new SensorFault(FaultKind.Dropped, error.Explain().ToString(), error);
        }
    }

    /// <summary>False where BlueZ refuses: it is too old, the characteristic only indicates, or it has a subscriber.</summary>
    private async Task<bool> TryAcquireAsync(GattCharacteristic characteristic, BytesHandler notified, CancellationToken cancel)
    {
        try
        {
            var socket = new BlueZSocket(await _bluez.AcquireNotifyAsync(characteristic, cancel));
            _sockets.Add(socket);
            socket.Listen(notified, () => Break(Disconnected));
            return true;
        }
        catch (BlueZException error)
        {
            // BlueZ keeps the claim of a subscription that the device refused or never answered.
            _mustForget |= error.IsNotifyAcquired;
            return false;
        }
    }

    private GattCharacteristic Find(string characteristic) => _characteristics.Find(known => known.Uuid == characteristic)
        ?? throw SensorFault.Unusable($"It lacks the Bluetooth characteristic {characteristic}. Update its firmware.");

    private async Task WatchAsync(MatchRule rule, Action<Message> signalled, CancellationToken cancel) =>
        _watches.Add(
            await _bluez.WatchAsync(rule, signalled, () => Break("The connection to the Bluetooth service broke."), cancel));

    private void OnDeviceChanged(Message signal)
    {
        var reader = signal.GetBodyReader();
        if (reader.ReadString() != BlueZObjects.Device) return;
        foreach (var (name, value) in reader.ReadDictionaryOfStringToVariantValue())
        {
            if (value.Type != VariantValueType.Bool) continue;
            if (name == "ServicesResolved" && value.GetBool()) _resolved.TrySetResult();
            if (name == "Connected" && value.GetBool()) _connected.TrySetResult();
            if (name == "Connected" && !value.GetBool()) Break(Disconnected);
        }
    }

    private void Break(string problem) => _broken.TrySetResult(new SensorFault(FaultKind.Dropped, problem));
}
