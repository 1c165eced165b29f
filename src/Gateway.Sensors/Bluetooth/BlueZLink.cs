using Gateway.Sensors.Decoding;
using Gateway.Sensors.Supervision;
using Tmds.DBus.Protocol;

namespace Gateway.Sensors.Bluetooth;

/// <summary>A connection that BlueZ holds for us. It would outlive this process, so disposal disconnects.</summary>
internal sealed class BlueZLink(BlueZ bluez, BluetoothDevice device, SteadyClock clock, LinkSettings settings) : IGattLink
{
    private const string Bus = "org.freedesktop.DBus";
    private const int LongestValueBytes = 512, NotificationHeaderBytes = 3;

    private readonly TaskCompletionSource<SensorFault> _broken = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly List<IDisposable> _watches = [];
    private List<GattCharacteristic> _characteristics = [];
    private volatile bool _hasResolvedServices;

    public Task<SensorFault> Broken => _broken.Task;

    public int? LongestNotificationBytes => _characteristics.Max(characteristic => characteristic.Mtu) - NotificationHeaderBytes;

    /// <summary>Connects, starts watching for the link's end, and waits until the device's characteristics are known.</summary>
    public async Task OpenAsync(CancellationToken cancel)
    {
        try
        {
            await bluez.CallAsync(device.Path, BlueZObjects.Device, "Connect", cancel);
        }
        catch (BlueZException error) when (error.IsAlreadyConnected)
        {
        }

        await WatchAsync(PropertiesOf(device.Path), OnDeviceChanged, cancel);
        await WatchAsync(
            new MatchRule { Type = MessageType.Signal, Sender = Bus, Member = "NameOwnerChanged", Arg0 = BlueZ.Service },
            _ => Break("The Bluetooth service stopped. If it does not come back, run `sudo systemctl restart bluetooth`."),
            cancel);
        await ListCharacteristicsAsync(cancel);
    }

    public bool Has(string characteristic) => _characteristics.Exists(known => known.Uuid == characteristic);

    public async Task<byte[]> ReadAsync(string characteristic, CancellationToken cancel)
    {
        var reading = bluez.ReadAsync(Find(characteristic), cancel);
        await OrFaultAsync(reading);
        return await reading;
    }

    public Task WriteAsync(string characteristic, byte[] value, GattWrite kind, CancellationToken cancel) =>
        OrFaultAsync(bluez.WriteAsync(Find(characteristic), value, kind, cancel));

    public Task BondAsync(CancellationToken cancel) =>
        device.IsPaired ? Task.CompletedTask : OrFaultAsync(bluez.CallAsync(device.Path, BlueZObjects.Device, "Pair", cancel));

    public async Task SubscribeAsync(string characteristic, BytesHandler notified, GattDelivery delivery, CancellationToken cancel)
    {
        var path = Find(characteristic).Path;
        await OrFaultAsync(WatchAsync(PropertiesOf(path), signal => PassOnValue(signal, notified), cancel));
        try
        {
            await OrFaultAsync(bluez.CallAsync(path, BlueZObjects.Characteristic, "StartNotify", cancel));
        }
        catch (SensorFault fault) when (fault.InnerException is BlueZException { IsInProgress: true })
        {
            // Older BlueZ says so when our subscription has outlived the last connection.
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var watch in _watches) watch.Dispose();
        using var deadline = new CancellationTokenSource(3 * settings.Reply, clock.Time);
        await bluez.CallAsync(device.Path, BlueZObjects.Device, "Disconnect", deadline.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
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

    private async Task ListCharacteristicsAsync(CancellationToken cancel)
    {
        for (var beganS = clock.NowS; clock.NowS - beganS < settings.Connect.TotalSeconds;)
        {
            var isResolved = _hasResolvedServices;
            var objects = await bluez.ListAsync(cancel);
            isResolved |= objects.Find(device.AdapterPath, device.Address)?.HasResolvedServices == true;
            var found = objects.CharacteristicsOf(device);

            // Some stacks never say that they have finished, so a list that has stopped growing will do.
            var hasSettled = found.Count > 0 && found.Count == _characteristics.Count
                && clock.NowS - beganS > 2 * settings.Reply.TotalSeconds;
            _characteristics = found;
            if (Broken.IsCompleted) throw await Broken;
            if (isResolved || hasSettled) return;
            await Task.Delay(settings.CommandPause, clock.Time, cancel);
        }

        throw new SensorFault(FaultKind.NoLink, "It connected but never listed its services. Switch it off and on.");
    }

    private GattCharacteristic Find(string characteristic) => _characteristics.Find(known => known.Uuid == characteristic)
        ?? throw SensorFault.Unusable($"It lacks the Bluetooth characteristic {characteristic}. Update its firmware.");

    private async Task WatchAsync(MatchRule rule, Action<Message> signalled, CancellationToken cancel) =>
        _watches.Add(
            await bluez.WatchAsync(rule, signalled, () => Break("The connection to the Bluetooth service broke."), cancel));

    private void OnDeviceChanged(Message signal)
    {
        var reader = signal.GetBodyReader();
        if (reader.ReadString() != BlueZObjects.Device) return;
        foreach (var (name, value) in reader.ReadDictionaryOfStringToVariantValue())
        {
            if (value.Type != VariantValueType.Bool) continue;
            if (name == "ServicesResolved") _hasResolvedServices = value.GetBool();
            if (name == "Connected" && !value.GetBool()) Break("It disconnected. Check that it is charged and in range.");
        }
    }

    private void Break(string problem) => _broken.TrySetResult(new SensorFault(FaultKind.Dropped, problem));
}
