using System.Collections.Concurrent;
using System.Globalization;
using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>
/// BlueZ on a private D-Bus daemon, with simulated devices. Like the real one it knows a device only after a scan, and answers
/// InProgress to a connection made during a scan or during another connection.
/// </summary>
internal sealed class MockBlueZ : IDisposable
{
    private static readonly (string, string) Done = ("", "");
    private static readonly TimeSpan Resolving = TimeSpan.FromMilliseconds(50);

    private readonly TempDirectory _folder = new();
    private readonly ConcurrentDictionary<string, MockSensor> _sensors = [];
    private readonly ConcurrentDictionary<string, int> _roomByAdapter = [];
    private readonly HashSet<string> _scanning = [];
    private readonly ChildProcess _bus;
    private BlueZProcess? _daemon;
    private volatile bool _isResolving;

    private MockBlueZ()
    {
        Address = $"unix:path={_folder.PathOf("bus")}";
        var configuration = _folder.Write("bus.conf", $"""
            <busconfig><listen>{Address}</listen>
              <policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy>
            </busconfig>
            """);
        _bus = new ChildProcess(Needs.Program("dbus-daemon"), ["--nofork", "--print-address", $"--config-file={configuration}"]);
    }

    public string Address { get; }

    /// <summary>For a gateway process, so that this bus is its system bus.</summary>
    public Dictionary<string, string> Environment => new() { ["DBUS_SYSTEM_BUS_ADDRESS"] = Address };

    /// <summary>Each call so far, as its name and path, and each error answered.</summary>
    public ConcurrentQueue<string> Calls { get; } = [];

    public string Evidence => $"{string.Join('\n', Calls.TakeLast(30))}\n{_daemon?.Output}";

    /// <summary>Starts the bus and BlueZ, with the adapter hci0.</summary>
    public static async Task<MockBlueZ> StartAsync(int room = 10)
    {
        Needs.Python("dbusmock");
        var bluez = new MockBlueZ();
        await bluez._bus.WaitForOutputAsync("guid=");
        bluez.AddAdapter("hci0", room);
        await bluez.RestartAsync();
        return bluez;
    }

    public int Count(string call) => Calls.Count(made => made.StartsWith(call, StringComparison.Ordinal));

    /// <summary>Kills BlueZ if it runs, which ends every link and forgets every device, and starts it anew.</summary>
    public async Task RestartAsync()
    {
        _daemon?.Dispose();
        foreach (var sensor in _sensors.Values) Unlink(sensor);
        lock (_scanning) _scanning.Clear();
        var lives = Count("Ready");
        _daemon = new BlueZProcess(Address, _folder.PathOf($"mock{lives}"), Answer);
        foreach (var adapter in _roomByAdapter.Keys) _daemon.Order("adapter", Path.GetFileName(adapter));
        _daemon.Order("ready");
        await Eventually.True(() => Count("Ready") > lives, "the mock BlueZ", () => Evidence);
    }

    /// <param name="name">Such as hci1.</param>
    /// <param name="room">How many connections its controller holds.</param>
    public void AddAdapter(string name, int room = 10)
    {
        _roomByAdapter[$"/org/bluez/{name}"] = room;
        _daemon?.Order("adapter", name);
    }

    public void SwitchOff(string adapter) => _daemon!.Order("off", $"/org/bluez/{adapter}");

    public MockSensor Add(SimulatedDevice device, string? name = null)
    {
        var sensor = new MockSensor($"D4:22:CD:00:00:{_sensors.Count + 1:X2}", device) { Name = name ?? device.Name };
        lock (device) device.Send = (channel, bytes) => Notify(sensor, channel, bytes);
        return _sensors[sensor.PathOn("")] = sensor;
    }

    /// <summary>Leaves the sensor connected to hci0, as a killed process would.</summary>
    public void LeaveConnected(MockSensor sensor)
    {
        _daemon!.Order("device", sensor.ConnectedPath = sensor.PathOn("/org/bluez/hci0"), sensor.Name);
        Resolve(sensor, sensor.ConnectedPath);
    }

    /// <summary>Breaks the link, and has BlueZ forget the device until a scan hears it again.</summary>
    public void Drop(MockSensor sensor)
    {
        Unlink(sensor);
        foreach (var adapter in _roomByAdapter.Keys) _daemon!.Order("forget", sensor.PathOn(adapter));
    }

    public void Dispose()
    {
        _daemon?.Dispose();
        _bus.Dispose();
        _folder.Dispose();
    }

    private static void Unlink(MockSensor sensor)
    {
        lock (sensor.Device)
        {
            sensor.ConnectedPath = null;
            sensor.Subscribed.Clear();
        }
    }

    private void Notify(MockSensor sensor, string channel, byte[] bytes)
    {
        if (sensor.ConnectedPath is not { } path || !sensor.Subscribed.Contains(channel) || sensor.Air(bytes) is not { } sent)
            return;
        var index = sensor.Device.Characteristics.ToList().IndexOf(channel);
        _daemon!.Order(
            "notify", $"{path}/service0010/char{index:D4}", Convert.ToHexString(sent, 0, Math.Min(sent.Length, sensor.Mtu - 3)));
    }

    private void Resolve(MockSensor sensor, string path) =>
        _daemon!.Order(["resolve", path, sensor.Mtu.ToString(CultureInfo.InvariantCulture), .. sensor.Device.Characteristics]);

    private (string, string) Answer(string[] question)
    {
        var (call, path) = (question[0], question[1]);
        Calls.Enqueue($"{call} {path}");
        var parts = path.Split('/');
        var answer = parts.Length > 4 ? AnswerFor(_sensors[$"/{parts[4]}"], question) : AnswerForAdapter(call, path);
        if (answer.Error != "") Calls.Enqueue($"{answer.Error} {answer.Text}");
        return answer;
    }

    private (string Error, string Text) AnswerForAdapter(string call, string path)
    {
        lock (_scanning) _ = call == "StartDiscovery" ? _scanning.Add(path) : _scanning.Remove(path);
        foreach (var sensor in _sensors.Values)
        {
            if (call == "StartDiscovery" && sensor.IsInRange) _daemon!.Order("device", sensor.PathOn(path), sensor.Name);
            if (call == "PowerOff" && sensor.ConnectedPath == sensor.PathOn(path)) Drop(sensor);
        }

        return Done;
    }

    private (string Error, string Text) AnswerFor(MockSensor sensor, string[] question)
    {
        var (call, path) = (question[0], question[1]);
        if (call == "Connect") return Connect(sensor, path);
        if (call is "Disconnect" or "RemoveDevice")
        {
            if (sensor.ConnectedPath == path) Unlink(sensor);
            return Done;
        }

        if (call == "Pair")
        {
            sensor.IsBonded = true;
            return Done;
        }

        if (sensor is { NeedsBond: true, IsBonded: false }) return ("NotPermitted", "Not paired");
        var channel = sensor.Device.Characteristics[int.Parse(path[^4..], CultureInfo.InvariantCulture)];
        lock (sensor.Device)
        {
            if (call == "StartNotify") sensor.Subscribed.Add(channel);
            if (call == "WriteValue") sensor.Device.Receive(channel, Convert.FromHexString(question[2]));
            return call == "ReadValue" ? ("", Convert.ToHexString(sensor.Device.Read(channel))) : Done;
        }
    }

    private (string, string) Connect(MockSensor sensor, string path)
    {
        var adapter = Path.GetDirectoryName(path)!;
        if (sensor.ConnectedPath == path) return ("AlreadyConnected", "Already Connected");
        lock (_scanning)
        {
            if (_isResolving || _scanning.Count > 0) return ("InProgress", "Operation already in progress");
        }

        if (!sensor.IsInRange) return ("Failed", "le-connection-timeout");
        if (sensor.ConnectError() is { } error) return error;
        if (_sensors.Values.Count(other => other.ConnectedPath == other.PathOn(adapter)) >= _roomByAdapter[adapter])
            return ("Failed", "le-connection-concurrent-connection-limit");

        (sensor.ConnectedPath, _isResolving) = (path, true);
        _ = Task.Delay(Resolving).ContinueWith(
            _ =>
            {
                _isResolving = false;
                Resolve(sensor, path);
            },
            TaskScheduler.Default);
        return Done;
    }
}
