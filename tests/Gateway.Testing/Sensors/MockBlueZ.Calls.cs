using System.Globalization;

namespace Gateway.Testing.Sensors;

/// <summary>Answers as src/adapter.c, device.c, gatt-client.c and profile.c do. All of it runs under the lock.</summary>
internal sealed partial class MockBlueZ
{
    private const string Device = "org.bluez.Device1";
    private const int SignalDbm = -60, UncategorisedClass = 0x1F00;

    private readonly HashSet<string> _known = [];
    private readonly Dictionary<string, BlueZCall> _connecting = [];
    private BlueZCall? _agent, _profile;

    private static string AdapterOf(string devicePath) => Path.GetDirectoryName(devicePath)!;

    private static string CharacteristicPath(string devicePath, int index) => $"{devicePath}/service0010/char{index:D4}";

    private void Order(params object?[] words) => _daemon?.Order(words);

    private void Reply(BlueZCall call, byte[]? value = null) =>
        Order("reply", call.Number, value is null ? null : Convert.ToHexString(value));

    private void Refuse(BlueZCall call, string error, string text)
    {
        Calls.Enqueue($"{error} {text}");
        Order("refuse", call.Number, $"org.bluez.Error.{error}", text);
    }

    private MockSensor SensorAt(string path) =>
        _sensors.Single(sensor => path.Contains(sensor.PathOn(""), StringComparison.Ordinal));

    private void Answer(BlueZProcess daemon, BlueZCall call)
    {
        lock (_gate)
        {
            if (daemon != _daemon) return;
            if (call.Name != "SerialData") Calls.Enqueue($"{call.Name} {call.Path}");
            if (call.Path.Contains("/char", StringComparison.Ordinal)) AnswerForCharacteristic(SensorAt(call.Path), call);
            else if (call.Path.Contains("/dev_", StringComparison.Ordinal)) AnswerForDevice(SensorAt(call.Path), call);
            else if (_adapters.TryGetValue(call.Path, out var adapter)) AnswerForAdapter(adapter, call);
            else if (call.Name != "Ready") AnswerForManager(call);
            Advertise();
        }
    }

    private void AnswerForManager(BlueZCall call)
    {
        if (call.Name == "RegisterProfile" && _profile?.Sender == call.Sender)
        {
            Refuse(call, "AlreadyExists", "Already Exists");
            return;
        }

        if (call.Name == "RegisterProfile") _profile = call;
        else _agent = call.Name == "RegisterAgent" ? call : null;
        Reply(call);
    }

    private void AnswerForAdapter(Adapter adapter, BlueZCall call)
    {
        switch (call.Name)
        {
            case "Set" when IsBlocked: Refuse(call, "Failed", "Failed"); return;
            case "Set":
                Power(call.Path, isOn: call.Arguments[2] is "1" or "true");
                if (adapter.IsPowered) Calls.Enqueue($"PowerOn {call.Path}");
                break;
            case var _ when !adapter.IsPowered: Refuse(call, "NotReady", "Resource Not Ready"); return;
            case "SetDiscoveryFilter":
                adapter.ScansClassic = call.Arguments[0].Contains("bredr", StringComparison.Ordinal);
                break;
            case "StartDiscovery": adapter.IsScanning = true; break;
            case "StopDiscovery":
                adapter.IsScanning = false;
                foreach (var path in _known.Where(path => AdapterOf(path) == call.Path))
                    Order("change", path, Device, new { RSSI = (int?)null });
                break;
            case "RemoveDevice": Remove(SensorAt(call.Arguments[0]), call.Arguments[0]); break;
        }

        Reply(call);
    }

    private void AnswerForDevice(MockSensor sensor, BlueZCall call)
    {
        switch (call.Name)
        {
            case "Connect" when sensor.ConnectedPath == call.Path: Reply(call); break;
            case "Connect" when _connecting.ContainsKey(call.Path):
                Refuse(call, "Failed", "Operation already in progress");
                break;
            case "Connect" when !_adapters[AdapterOf(call.Path)].IsPowered: Refuse(call, "Failed", "Input/output error"); break;
            case "Connect" when sensor.ConnectError() is var (error, text): Refuse(call, error, text); break;
            case "Connect":
                if (_connecting.Count > 0 || _adapters.Values.Any(adapter => adapter.IsScanning)) Calls.Enqueue("Overlap");
                _connecting[call.Path] = call;
                break;
            case "Disconnect":
                if (_connecting.Remove(call.Path, out var connect)) Refuse(connect, "Failed", "br-connection-canceled");
                if (sensor.ConnectedPath == call.Path) Unlink(sensor);
                Reply(call);
                break;
            case "Pair" when sensor.IsBonded: Refuse(call, "AlreadyExists", "Already Exists"); break;
            case "Pair" when !sensor.IsInRange: Refuse(call, "ConnectionAttemptFailed", "Page Timeout"); break;
            case "Pair" when _agent is not null && sensor.Pin is not null:
                Order("ask-pin", call.Number, call.Path, _agent.Sender, _agent.Arguments[0]);
                break;
            case "Pair" or "Pin" when _agent is not null && call.Arguments.FirstOrDefault() == sensor.Pin:
                sensor.IsBonded = true;
                Order("change", call.Path, Device, new { Paired = true });
                Reply(call);
                break;
            case "Pair" or "Pin": Refuse(call, "AuthenticationFailed", "Authentication Failed"); break;
            case "ConnectProfile" when _profile is null: Refuse(call, "NotAvailable", "br-connection-profile-unavailable"); break;
            case "ConnectProfile" when !sensor.IsInRange: Refuse(call, "Failed", "br-connection-page-timeout"); break;
            case "ConnectProfile":
                Order("connect-profile", call.Number, call.Path, _profile.Sender, _profile.Arguments[0]);
                Link(sensor, call.Path);
                break;
            case "SerialData":
                lock (sensor.Device) sensor.Device.Receive("", Convert.FromHexString(call.Arguments[0]));
                break;
            case "SerialClosed": Unlink(sensor); break;
        }
    }

    private void AnswerForCharacteristic(MockSensor sensor, BlueZCall call)
    {
        var channel = sensor.Device.Characteristics[int.Parse(call.Path[^4..], CultureInfo.InvariantCulture)];
        lock (sensor.Device)
        {
            switch (call.Name)
            {
                case var _ when sensor.ConnectedPath is null: Refuse(call, "Failed", "Not connected"); break;
                case var _ when sensor is { NeedsBond: true, IsBonded: false }: Refuse(call, "NotPermitted", "Not paired"); break;
                case "AcquireNotify" or "StartNotify" when sensor.HasStaleClaim || sensor.Subscribed.GetValueOrDefault(channel):
                    Refuse(call, "NotPermitted", "Notify acquired");
                    break;
                case "AcquireNotify" when sensor.OnlyIndicates: Refuse(call, "NotSupported", "Operation is not supported"); break;
                case "AcquireNotify":
                    sensor.Subscribed[channel] = true;
                    Order("acquire", call.Number, call.Path, sensor.Mtu);
                    break;
                case "StartNotify":
                    sensor.Subscribed[channel] = false;
                    Reply(call);
                    break;
                case "WriteValue":
                    Reply(call);
                    sensor.Device.Receive(channel, Convert.FromHexString(call.Arguments[0]));
                    break;
                case "ReadValue": Reply(call, sensor.Device.Read(channel)); break;
            }
        }
    }

    private void OnMoved()
    {
        lock (_gate) Advertise();
    }

    /// <summary>
    /// Lets each free sensor in range be heard, and connected to. Connect stays unanswered while its sensor is away or the
    /// controller is full.
    /// </summary>
    private void Advertise()
    {
        foreach (var (adapterPath, adapter) in _adapters)
        {
            foreach (var sensor in _sensors.Where(sensor => sensor is { IsInRange: true, ConnectedPath: null }))
            {
                var path = sensor.PathOn(adapterPath);
                if (adapter.IsScanning && adapter.ScansClassic == (sensor.Pin is not null)) Introduce(sensor, path, SignalDbm);
                var hasRoom = _sensors.Count(other => other.ConnectedPath == other.PathOn(adapterPath)) < adapter.Room;
                if (!hasRoom || sensor.IgnoresConnections || !_connecting.Remove(path, out var connect)) continue;
                Link(sensor, path);
                Reply(connect);
            }
        }
    }

    private void Power(string path, bool isOn)
    {
        _adapters[path].IsPowered = isOn;
        Order("change", path, "org.bluez.Adapter1", new { Powered = isOn });
        if (isOn) return;
        Calls.Enqueue($"PowerOff {path}");
        _adapters[path].IsScanning = false;
        _sensors.FindAll(sensor => sensor.ConnectedPath == sensor.PathOn(path)).ForEach(Unlink);
    }

    private void Introduce(MockSensor sensor, string path, int? signalDbm)
    {
        _known.Add(path);
        var kind = sensor.Pin is null ? (int?)null : UncategorisedClass;
        var properties = new { sensor.Address, sensor.Name, RSSI = signalDbm, Paired = sensor.IsBonded, Class = kind };
        Order("change", path, Device, properties);
    }

    private void Link(MockSensor sensor, string path)
    {
        lock (sensor.Device) sensor.ConnectedPath = path;
        Order("change", path, Device, new { Connected = true });
        string[] flags = ["read", "write", sensor.OnlyIndicates ? "indicate" : "notify"];
        foreach (var (index, uuid) in sensor.Device.Characteristics.Index().Where(_ => sensor.Pin is null))
        {
            var properties = new { UUID = uuid, MTU = sensor.Mtu, Flags = flags };
            Order("change", CharacteristicPath(path, index), "org.bluez.GattCharacteristic1", properties);
        }

        Order("change", path, Device, new { ServicesResolved = true });
    }

    private void Unlink(MockSensor sensor)
    {
        if (sensor.ConnectedPath is not { } path) return;
        lock (sensor.Device)
        {
            sensor.ConnectedPath = null;
            sensor.Subscribed.Clear();
        }

        Order("remove", path + "/");
        Order("change", path, Device, new { ServicesResolved = false, Connected = false });
        Order("close", path);
    }

    private void Remove(MockSensor sensor, string path)
    {
        if (sensor.ConnectedPath == path) Unlink(sensor);
        (sensor.IsBonded, sensor.HasStaleClaim) = (false, false);
        _known.Remove(path);
        _connecting.Remove(path);
        Order("remove", path);
    }

    /// <summary>This alone runs under the device's lock in place of ours.</summary>
    private void Notify(MockSensor sensor, string channel, byte[] bytes)
    {
        if (sensor.ConnectedPath is not { } path) return;
        if (sensor.Pin is not null) Order("send", path, Convert.ToHexString(bytes));
        if (!sensor.Subscribed.TryGetValue(channel, out var hasSocket) || sensor.Air(bytes) is not { } sent) return;
        Order(
            hasSocket ? "send" : "signal",
            CharacteristicPath(path, sensor.Device.Characteristics.ToList().IndexOf(channel)),
            Convert.ToHexString(sent, 0, Math.Min(sent.Length, sensor.Mtu - 3)));
    }
}
