using System.Diagnostics;
using Gateway.Simulation.Devices;
using Gateway.Testing;
using Gateway.Testing.Sensors;

namespace Gateway.Benchmarks.Sensors;

/// <summary>
/// The share of a core that a whole running gateway takes for four WitMotion sensors at 100 Hz, over the mock BlueZ and then over
/// ptys. Its argument may be the path of a published <c>rehab-gateway</c>. BlueZ's and D-Bus's own work is not counted.
/// </summary>
internal sealed class LinkCostRun : IWholeRun
{
    private static readonly string[] Sites = ["wrist-left", "wrist-right", "upperarm-left", "sternum"];
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(60), Measured = TimeSpan.FromSeconds(60);

    public string Name => "links";

    public async Task RunAsync(string[] args) =>
        await Task.WhenAll(
            MeasureAsync(isBluetooth: true, args.FirstOrDefault()), MeasureAsync(isBluetooth: false, args.FirstOrDefault()));

    private static async Task MeasureAsync(bool isBluetooth, string? program)
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        List<IDisposable> parts = [];
        string Wear(string site)
        {
            var device = new SimulatedWitMotion { HasLongFrames = isBluetooth, SamplesPerMessage = isBluetooth ? 4 : 1 };
            parts.Add(new Playing(device, Playing.Held(() => 2).Select(sample => sample with { AngularRateRadps = default })));
            if (!isBluetooth) parts.Add(new Pty(folder.PathOf(site)).Attach(device));
            var link = isBluetooth ? $"\"Bluetooth\": \"{bluez.Add(device).Address}\"" : $"\"Serial\": \"{folder.PathOf(site)}\"";
            return $$"""{ "Site": "{{site}}", "Protocol": "witmotion", {{link}} }""";
        }

        string[] run = ["run", "--config", folder.Write("gateway.json", $$"""
            {
              "Gateway": { "Id": "bench", "DataDirectory": "data" },
              "Patient": { "Id": "p-0042", "AffectedSide": "left", "TimeZone": "UTC" },
              "Sensors": [ {{string.Join(',', Sites.Select(Wear))}} ],
              "Mqtt": { "Listen": "127.0.0.1:0" }
            }
            """)];
        using var gateway =
            program is null ? ChildProcess.Gateway(run, bluez.Environment) : new ChildProcess(program, run, bluez.Environment);
        foreach (var site in Sites) await gateway.WaitForOutputAsync($"{site} is streaming");
        await Task.Delay(WarmUp);

        using var process = Process.GetProcessById(gateway.Id);
        var before = process.TotalProcessorTime;
        await Task.Delay(Measured);
        process.Refresh();
        var percent = 100 * (process.TotalProcessorTime - before) / Measured;
        Console.WriteLine(
            $"{(isBluetooth ? "Bluetooth" : "Serial")}: {percent:F2} % of a core, {process.WorkingSet64 >> 20} MB resident");
        parts.ForEach(part => part.Dispose());
    }
}
