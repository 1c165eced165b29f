using System.CommandLine;
using Gateway.Motion;
using Gateway.Sensors.Scanning;
using Gateway.Worker.Scanning;

namespace Gateway.Worker.CommandLine;

internal static class ScanCommand
{
    private const int LongestS = 600;

    private static readonly Site[] UsualSites =
        [Site.WristLeft, Site.WristRight, Site.Sternum, Site.UpperArmLeft, Site.UpperArmRight, Site.HandLeft, Site.HandRight];

    public static Command Create()
    {
        var ports = new Option<string[]>("--port")
        {
            Description = "Look at this port in place of all USB and Bluetooth serial ports. May be repeated.",
            HelpName = "PATH",
        };
        var sites = new Option<string>("--sites")
        {
            Description = "The sites to fill, in order, with commas. By default the wrists, sternum, upper arms and hands.",
            HelpName = "LIST",
        };
        var listen =
            new Option<int>("--seconds") { Description = "How long to listen for Bluetooth.", DefaultValueFactory = _ => 6 };
        var wait =
            new Option<int>("--wait-s") { Description = "How long to wait for each shake.", DefaultValueFactory = _ => 15 };
        var noBluetooth = new Option<bool>("--no-bluetooth") { Description = "Look only at ports." };
        var noShake = new Option<bool>("--no-shake") { Description = "Only list the sensors, and guess their sites." };
        var pair = new Option<bool>("--pair") { Description = "Pair with the sensors that need it, so as to tell them apart." };
        var config = RunCommand.ConfigOption();
        var command = new Command("scan", "List plugged-in and nearby sensors, and print their configuration.")
        {
            ports, sites, listen, wait, noBluetooth, noShake, pair, config,
        };
        command.SetAction((parsed, cancel) =>
        {
            var wanted = parsed.GetValue(sites) is { } list ? [.. list.Split(',').Select(sites.ReadSite).Distinct()] : UsualSites;
            var paths = parsed.GetValue(ports) is [_, ..] given ? [.. given.Distinct()] : SerialScan.Ports("/dev");
            var scan = new SensorScan(paths, wanted)
            {
                Listen = parsed.GetValue(noBluetooth) ? null : Seconds(parsed, listen),
                ShakeWait = parsed.GetValue(noShake) ? null : Seconds(parsed, wait),
                MayPair = parsed.GetValue(pair),
                ConfigPath = parsed.GetValue(config),
            };
            return scan.RunAsync(parsed.InvocationConfiguration.Output, cancel);
        });
        return command;
    }

    private static TimeSpan Seconds(ParseResult parsed, Option<int> option) =>
        parsed.GetValue(option) is >= 1 and <= LongestS and var seconds
            ? TimeSpan.FromSeconds(seconds)
            : throw new BadInputException($"{option.Name} must be 1 to {LongestS} seconds.");
}
