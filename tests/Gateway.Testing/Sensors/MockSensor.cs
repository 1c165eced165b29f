using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>A simulated device within reach of a <see cref="MockBlueZ"/>, and the faults of its radio link.</summary>
internal sealed class MockSensor(string address, SimulatedDevice device, Action moved)
{
    public string Address => address;

    public SimulatedDevice Device => device;

    public string Name { get; init; } = device.Name;

    /// <summary>Given a PIN, it is a classic device with a serial port.</summary>
    public string? Pin { get; init; }

    public bool IsInRange
    {
        get;
        set
        {
            field = value;
            _ = Task.Run(moved);
        }
    } = true;

    /// <summary>Its characteristics refuse a host that has not paired.</summary>
    public bool NeedsBond { get; set; }

    public bool IsBonded { get; set; }

    /// <summary>It advertises, but takes no connection.</summary>
    public bool IgnoresConnections { get; set; }

    /// <summary>Its characteristics indicate and do not notify, so that BlueZ refuses AcquireNotify.</summary>
    public bool OnlyIndicates { get; set; }

    /// <summary>BlueZ still holds a subscription that went wrong, until it forgets the device.</summary>
    public bool HasStaleClaim { get; set; }

    public int Mtu { get; set; } = 247;

    /// <summary>The BlueZ error's short name and text that Connect fails with; null to let it succeed.</summary>
    public Func<(string Name, string Text)?> ConnectError { get; set; } = () => null;

    /// <summary>What becomes of each notification on the air; null loses it.</summary>
    public Func<byte[], byte[]?> Air { get; set; } = bytes => bytes;

    /// <summary>Its object on the adapter that it is connected to; null while it is not.</summary>
    public string? ConnectedPath { get; set; }

    /// <summary>For each characteristic that is subscribed to, whether that is through a socket.</summary>
    public Dictionary<string, bool> Subscribed { get; } = [];

    public string PathOn(string adapterPath) => $"{adapterPath}/dev_{address.Replace(':', '_')}";
}
