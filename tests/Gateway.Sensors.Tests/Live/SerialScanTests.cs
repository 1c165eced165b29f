using Gateway.Sensors.Scanning;
using Gateway.Sensors.Supervision;
using Gateway.Sensors.XsensMti;
using Gateway.Simulation.Devices;

namespace Gateway.Sensors.Tests.Live;

public sealed class SerialScanTests
{
    [Theory]
    [InlineData("witmotion", 9600)]
    [InlineData("shimmer3", 115200)]
    [InlineData("xsens-mti", 115200)]
    [InlineData("open", 115200)]
    public async Task Each_vendor_is_recognised_at_its_baud_rate(string protocol, int baudRate)
    {
        await using var rig = new Rig();
        SimulatedDevice device = protocol switch
        {
            "witmotion" => new SimulatedWitMotion { RateHz = 20 },
            "shimmer3" => new SimulatedShimmer(),
            "xsens-mti" => new SimulatedMti(),
            _ => new SimulatedOpenSensor(),
        };

        // An MTi that a program left waiting for its configuration says nothing until it is greeted.
        if (device is SimulatedMti) device.Receive("", MtiDecoder.Frame(MtiDriver.GoToConfiguration));
        rig.Plug(rig.Move(device), baudRate);
        var sighting = await IdentifyAsync(rig.PortPath, TimeSpan.FromSeconds(2));

        Assert.Equal((protocol, rig.PortPath), (sighting.Setup?.Protocol, sighting.Setup?.Serial));
        Assert.EndsWith($"{baudRate} baud", sighting.Description);
    }

    [Fact]
    public async Task A_missing_port_and_a_silent_one_are_described_and_not_configured()
    {
        await using var rig = new Rig();
        var missing = await IdentifyAsync(rig.PortPath, TimeSpan.FromMilliseconds(50));
        rig.Plug(new SimulatedDot());
        var silent = await IdentifyAsync(rig.PortPath, TimeSpan.FromMilliseconds(50));

        Assert.StartsWith("There is no port", missing.Description);
        Assert.StartsWith("silent", silent.Description);
        Assert.Null(missing.Setup ?? silent.Setup);
    }

    [Fact]
    public void Ports_go_by_their_ids_unless_two_adapters_share_one()
    {
        using var devices = new TempDirectory();
        void Link(string name, string port)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(devices.PathOf(name))!);
            File.CreateSymbolicLink(devices.PathOf(name), $"../../{Path.GetFileName(devices.Write(port, ""))}");
        }

        devices.Write("rfcomm0", "");
        devices.Write("tty1", "");
        Link("serial/by-id/usb-CH340", "ttyUSB0");
        Link("serial/by-path/socket-1", "ttyUSB0");
        Assert.Equal(["rfcomm0", "usb-CH340"], SerialScan.Ports(devices.Path).Select(Path.GetFileName));

        Link("serial/by-path/socket-2", "ttyUSB1");
        Assert.Equal(["rfcomm0", "socket-1", "socket-2"], SerialScan.Ports(devices.Path).Select(Path.GetFileName));
    }

    private static Task<Sighting> IdentifyAsync(string path, TimeSpan reply) =>
        new SerialScan(new LinkSettings { Reply = reply }, TimeProvider.System).IdentifyAsync(path, default);
}
