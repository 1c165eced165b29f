using Gateway.Motion;

namespace Gateway.Sensors.Tests;

public sealed class SensorProtocolsTests
{
    private const string Port = "/dev/ttyUSB0", Address = "D4:22:CD:00:00:01";

    [Theory]
    [InlineData("WitMotion", Port, null, 100.0, "")]
    [InlineData("shimmer3", Port, null, 100.0, "")]
    [InlineData("movella-dot", null, Address, null, "")]
    [InlineData("movella-dot", Port, null, 100.0, "Serial RateHz")]
    [InlineData("xsens-mti", null, Address, 0.0, "Bluetooth RateHz")]
    [InlineData("witmotion", null, "D4-22-CD-00-00-01", double.NaN, "Bluetooth RateHz")]
    [InlineData("witmotion", Port, Address, null, "Serial")]
    [InlineData("wit", null, null, null, "Protocol Serial")]
    public void Every_fault_of_a_setup_is_listed_by_its_key(
        string protocol, string? serial, string? bluetooth, double? rateHz, string keys)
    {
        var setup = new SensorSetup(Site.Sternum, protocol) { Serial = serial, Bluetooth = bluetooth, RateHz = rateHz };

        Assert.Equal(keys, string.Join(' ', SensorProtocols.Faults(setup).Select(fault => fault.Key)));
    }

    [Fact]
    public void A_setting_of_the_other_kind_of_link_is_a_fault()
    {
        var setup = new SensorSetup(Site.Sternum, "open") { Adapter = "hci1", BaudRate = 115200 };

        Assert.Equal("Adapter", Assert.Single(SensorProtocols.Faults(setup with { Serial = Port })).Key);
        Assert.Equal("BaudRate", Assert.Single(SensorProtocols.Faults(setup with { Bluetooth = Address })).Key);
    }

    [Theory]
    [InlineData("polar", true, null, "")]
    [InlineData("metamotion", true, 50.0, "")]
    [InlineData("metamotion", true, 200.0, "LogRateHz")]
    [InlineData("open", false, 25.0, "LogRateHz")]
    [InlineData("witmotion", true, null, "Log")]
    public void Logging_is_refused_where_it_cannot_work(string protocol, bool log, double? logRateHz, string keys)
    {
        var setup = new SensorSetup(Site.WristLeft, protocol) { Bluetooth = Address, Log = log, LogRateHz = logRateHz };

        Assert.Equal(keys, string.Join(' ', SensorProtocols.Faults(setup).Select(fault => fault.Key)));
    }

    [Fact]
    public void Every_protocol_has_its_page() => Assert.All(
        SensorProtocols.All,
        protocol => Assert.True(File.Exists(Repository.PathOf($"firmware-protocols/{protocol.Name}.md")), protocol.Name));
}
