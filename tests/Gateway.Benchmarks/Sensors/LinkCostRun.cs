using Gateway.Benchmarks.Cost;
using Gateway.Motion;
using Gateway.Simulation.Devices;
using Gateway.Testing;
using Gateway.Testing.Sensors;

namespace Gateway.Benchmarks.Sensors;

/// <summary>
/// The share of a core that a whole running gateway takes for four WitMotion sensors at 100 Hz, over the mock BlueZ and over
/// ptys. Its argument is the path of a <c>rehab-gateway</c>. BlueZ's and D-Bus's own work is not counted.
/// </summary>
internal sealed class LinkCostRun : IWholeRun
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(60), Watched = TimeSpan.FromSeconds(60);

    public string Name => "links";

    public Task RunAsync(string[] args)
    {
        var program = Measured.Executable(args);
        return Task.WhenAll(MeasureAsync(program, isBluetooth: true), MeasureAsync(program, isBluetooth: false));
    }

    private static async Task MeasureAsync(string program, bool isBluetooth)
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        List<IDisposable> parts = [];
        string Wear(Site site)
        {
            var device = new SimulatedWitMotion { HasLongFrames = isBluetooth, SamplesPerMessage = isBluetooth ? 4 : 1 };
            var port = folder.PathOf(site.Name());
            parts.Add(new Playing(device, Playing.Held(() => 2).Select(sample => sample with { AngularRateRadps = default })));
            if (!isBluetooth) parts.Add(new Pty(port).Attach(device));
            var link = isBluetooth ? $"\"Bluetooth\": \"{bluez.Add(device).Address}\"" : $"\"Serial\": \"{port}\"";
            return $$"""{ "Site": "{{site.Name()}}", "Protocol": "witmotion", {{link}} }""";
        }

        var config = Measured.Configure(folder, Measured.FourSites.Select(Wear), """{ "Listen": "127.0.0.1:0" }""");
        using var gateway = new ChildProcess(program, ["run", "--config", config], bluez.Environment);
        foreach (var site in Measured.FourSites) await gateway.WaitForOutputAsync($"{site.Name()} is streaming");
        await Task.Delay(WarmUp);

        var beforeS = gateway.CpuS();
        await Task.Delay(Watched);
        var percent = 100 * (gateway.CpuS() - beforeS) / Watched.TotalSeconds;
        Console.WriteLine($"{(isBluetooth ? "Bluetooth" : "Serial")}: {percent:F2} % of a core");
        parts.ForEach(part => part.Dispose());
    }
}
