using System.Text.RegularExpressions;
using Gateway.Sensors.MetaMotion;
using Gateway.Sensors.MovellaDot;
using Gateway.Sensors.Open;
using Gateway.Sensors.Polar;
using Gateway.Sensors.Shimmer3;
using Gateway.Sensors.WitMotion;
using Gateway.Sensors.XsensMti;

namespace Gateway.Sensors;

/// <summary>Every vendor that the gateway speaks to. A new one is a folder and a line here.</summary>
internal static partial class SensorProtocols
{
    private const int SlowestBaudRate = 4800, FastestBaudRate = 2_000_000;

    public static IReadOnlyList<SensorProtocol> All { get; } =
    [
        WitMotionDriver.Protocol,
        DotDriver.Protocol,
        MetaMotionDriver.Protocol,
        PolarDriver.Protocol,
        ShimmerDriver.Protocol,
        MtiDriver.Protocol,
        OpenDriver.Protocol,
    ];

    private static string Names => string.Join(", ", All.Select(protocol => protocol.Name));

    private static string LoggingNames =>
        string.Join(", ", All.Where(protocol => protocol.LogRatesHz.Count > 0).Select(protocol => protocol.Name));

    public static SensorProtocol? Find(string name) =>
        All.FirstOrDefault(protocol => protocol.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>All that is wrong with a sensor's configuration, each with its key within the entry.</summary>
    public static IEnumerable<(string Key, string Problem)> Faults(SensorSetup setup) => Find(setup.Protocol) is { } protocol
        ? [.. LinkFaults(setup), .. ProtocolFaults(setup, protocol)]
        : [("Protocol", $"'{setup.Protocol}' is not a protocol; use one of {Names}."), .. LinkFaults(setup)];

    private static IEnumerable<(string, string)> LinkFaults(SensorSetup setup)
    {
        if ((setup.Serial is null) == (setup.Bluetooth is null))
            yield return ("Serial", "give either Serial, a port, or Bluetooth, an address; `rehab-gateway scan` finds both.");
        if (setup.Bluetooth is not null && !Address().IsMatch(setup.Bluetooth))
            yield return ("Bluetooth", $"'{setup.Bluetooth}' is not an address; write it like D4:22:CD:00:00:01.");
        if (setup.Adapter is not null && (setup.Bluetooth is null || !AdapterName().IsMatch(setup.Adapter)))
            yield return ("Adapter", "name an adapter like hci1, and only for a Bluetooth sensor.");
        if (setup.BaudRate is not null && (setup.Serial is null || setup.BaudRate is < SlowestBaudRate or > FastestBaudRate))
            yield return ("BaudRate", $"give {SlowestBaudRate} to {FastestBaudRate}, and only for a serial sensor.");
    }

    private static IEnumerable<(string, string)> ProtocolFaults(SensorSetup setup, SensorProtocol protocol)
    {
        if (setup.Serial is not null && protocol.Serial is null)
            yield return ("Serial", $"{protocol.Name} works only over Bluetooth; give its address as Bluetooth.");
        if (setup.Bluetooth is not null && protocol.Bluetooth is null && protocol.Serial?.Classic is null)
            yield return ("Bluetooth", $"{protocol.Name} works only over a port, such as /dev/ttyUSB0; give it as Serial.");
        var rates = string.Join(", ", protocol.RatesHz);
        if (protocol.RateFor(setup.RateHz) is null)
            yield return ("RateHz", $"{protocol.Name} has no rate of {setup.RateHz} Hz; use one of {rates}.");
        if (setup.Log && protocol.LogRatesHz.Count == 0)
            yield return ("Log", $"the gateway cannot fetch a log from {protocol.Name}; it can from {LoggingNames}.");
        else if (setup.LogRateHz is not null && !setup.Log)
            yield return ("LogRateHz", "give it only with Log set to true.");
        else if (setup.LogRateHz is { } logRateHz && !protocol.LogRatesHz.Contains(logRateHz))
            yield return ("LogRateHz", $"{protocol.Name} logs at {string.Join(" or ", protocol.LogRatesHz.Order())} Hz.");
    }

    [GeneratedRegex(@"\A[0-9A-Fa-f]{2}(:[0-9A-Fa-f]{2}){5}\z")]
    private static partial Regex Address();

    [GeneratedRegex(@"\Ahci[0-9]{1,3}\z")]
    private static partial Regex AdapterName();
}
