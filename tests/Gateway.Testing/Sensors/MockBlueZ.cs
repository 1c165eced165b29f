using System.Collections.Concurrent;
using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>
/// BlueZ on a private D-Bus daemon, with simulated devices. Its answers and error texts are those of BlueZ 5.66's source. This
/// part is what a test steers; the other answers the calls.
/// </summary>
internal sealed partial class MockBlueZ : IDisposable
{
    private readonly TempDirectory _folder = new();
    private readonly Lock _gate = new();
    private readonly List<MockSensor> _sensors = [];
    private readonly Dictionary<string, Adapter> _adapters = [];
    private readonly ChildProcess _bus;
    private BlueZProcess? _daemon;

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

    /// <summary>
    /// Each call so far, as its name and path, and each error answered. "Overlap" is a Connect during a scan or another Connect.
    /// </summary>
    public ConcurrentQueue<string> Calls { get; } = [];

    /// <summary>By rfkill, so that no adapter can be switched on.</summary>
    public bool IsBlocked { get; set; }

    public string Evidence => $"{string.Join('\n', Calls.TakeLast(30))}\n{_daemon?.Output}";

    /// <summary>Starts the bus and BlueZ, with the adapter hci0.</summary>
    public static async Task<MockBlueZ> StartAsync(int room = 10)
    {
        Needs.Python("dbus");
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
        var lives = Count("Ready");
        lock (_gate)
        {
            _daemon?.Dispose();
            _sensors.ForEach(Unlink);
            _known.Clear();
            _connecting.Clear();
            (_agent, _profile) = (null, null);
            _daemon = new BlueZProcess(Address, _folder.PathOf($"mock{lives}"), Answer);
            foreach (var (path, adapter) in _adapters)
            {
                adapter.IsScanning = false;
                Power(path, isOn: true);
            }

            Order("ready");
        }

        await Eventually.True(() => Count("Ready") > lives, "the mock BlueZ", () => Evidence);
    }

    /// <param name="name">Such as hci1.</param>
    /// <param name="room">How many connections its controller holds.</param>
    public void AddAdapter(string name, int room = 10)
    {
        lock (_gate)
        {
            _adapters[$"/org/bluez/{name}"] = new(room);
            Power($"/org/bluez/{name}", isOn: true);
        }
    }

    public void SwitchOff(string adapter)
    {
        lock (_gate) Power($"/org/bluez/{adapter}", isOn: false);
    }

    /// <summary>Given a PIN, the device has classic Bluetooth in place of LE.</summary>
    public MockSensor Add(SimulatedDevice device, string? name = null, string? pin = null)
    {
        lock (_gate)
        {
            var sensor = new MockSensor($"D4:22:CD:00:00:{_sensors.Count + 1:X2}", device, OnMoved)
            {
                Name = name ?? device.Name,
                Pin = pin,
            };
            lock (device) device.Send = (channel, bytes) => Notify(sensor, channel, bytes);
            _sensors.Add(sensor);
            return sensor;
        }
    }

    /// <summary>Leaves the sensor connected to hci0, as a killed process would.</summary>
    public void LeaveConnected(MockSensor sensor)
    {
        lock (_gate)
        {
            Introduce(sensor, sensor.PathOn("/org/bluez/hci0"), null);
            Link(sensor, sensor.PathOn("/org/bluez/hci0"));
        }
    }

    /// <summary>Breaks the link. BlueZ still knows the device.</summary>
    public void Drop(MockSensor sensor)
    {
        lock (_gate) Unlink(sensor);
    }

    /// <summary>Breaks the link, and has BlueZ forget the device until a scan hears it again.</summary>
    public void Forget(MockSensor sensor)
    {
        lock (_gate)
        {
            foreach (var adapter in _adapters.Keys) Remove(sensor, sensor.PathOn(adapter));
        }
    }

    public void Dispose()
    {
        _daemon?.Dispose();
        _bus.Dispose();
        _folder.Dispose();
    }

    private sealed record Adapter(int Room)
    {
        public bool IsPowered { get; set; }

        public bool IsScanning { get; set; }

        public bool ScansClassic { get; set; }
    }
}
