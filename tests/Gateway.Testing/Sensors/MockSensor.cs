using Gateway.Simulation.Devices;

namespace Gateway.Testing.Sensors;

/// <summary>A simulated device within reach of a <see cref="MockBlueZ"/>, and the faults of its radio link.</summary>
internal sealed class MockSensor(string address, SimulatedDevice device)
{
    public string Address => address;

    public SimulatedDevice Device => device;

    public string Name { get; init; } = device.Name;

    public bool IsInRange { get; set; } = true;

    /// <summary>Its characteristics refuse a host that has not paired.</summary>
    public bool NeedsBond { get; set; }

    public bool IsBonded { get; set; }

    public int Mtu { get; set; } = 247;

    /// <summary>The BlueZ error's short name and text that Connect fails with; null to let it succeed.</summary>
    public Func<(string Name, string Text)?> ConnectError { get; set; } = () => null;

    /// <summary>What becomes of each notification on the air; null loses it.</summary>
    public Func<byte[], byte[]?> Air { get; set; } = bytes => bytes;

    /// <summary>Its object on the adapter that it is connected to; null while it is not.</summary>
    public string? ConnectedPath { get; set; }

    public HashSet<string> Subscribed { get; } = [];

    public string PathOn(string adapterPath) => $"{adapterPath}/dev_{address.Replace(':', '_')}";
}
