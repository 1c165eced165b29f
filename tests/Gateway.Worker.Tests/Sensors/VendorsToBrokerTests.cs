using System.Text.Json;
using Gateway.Motion;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Worker.Tests.Sensors;

/// <summary>
/// Every vendor and link beside WitMotion's, which has <see cref="RecordingToBrokerTests"/>, in the running program.
/// </summary>
public sealed class VendorsToBrokerTests
{
    private static readonly string[] Sides = ["left", "right"];

    [Fact]
    public Task Each_vendor_on_a_wrist_gives_its_rate_battery_use_and_submovements_over_MQTT() => Task.WhenAll(
        RunAsync(new("movella-dot", new SimulatedDot(), 60), new("shimmer3", new SimulatedShimmer(), 102.4)),
        RunAsync(new("metamotion", new SimulatedMetaMotion(), 100), new("xsens-mti", new SimulatedMti(), 100)),
        RunAsync(new("open", new SimulatedOpenSensor(), 100), new("open", new SimulatedOpenSensor(), 100)));

    private static async Task RunAsync(Wrist overBluetooth, Wrist overSerial)
    {
        using var folder = new TempDirectory();
        using var bluez = await MockBlueZ.StartAsync();
        using var pty = new Pty(folder.PathOf("ttyUSB0")).Attach(overSerial.Device);
        using Playing left = new(overBluetooth.Device, Waving()), right = new(overSerial.Device, Waving());
        var address = bluez.Add(overBluetooth.Device).Address;
        var sensors = $$"""
            { "Site": "wrist-left", "Protocol": "{{overBluetooth.Protocol}}", "Bluetooth": "{{address}}" },
            { "Site": "wrist-right", "Protocol": "{{overSerial.Protocol}}", "Serial": "{{pty.Path}}" }
            """;
        using var gateway = await GatewayProcess.StartAsync(GatewayProcess.Configure(folder, sensors), bluez.Environment);
        using var subscriber = await Subscriber.StartAsync(gateway.BrokerPort());

        foreach (var (side, wrist) in Sides.Zip([overBluetooth, overSerial]))
        {
            await subscriber.WaitForAsync($"sensor/wrist-{side}", status =>
                Math.Abs(Number(status, "rateHz") / wrist.RateHz - 1) < 0.05
                && (wrist.Device is SimulatedMti || Number(status, "batteryPercent") == 75));
            await subscriber.WaitForAsync("live/use", use => use.GetProperty(side).TryGetProperty("inUse", out var inUse)
                && inUse.ValueKind == JsonValueKind.True);

            // A sine of 4 m/s² at 1 Hz carries the wrist 2 × 4 / (2π)² = 0.203 m each way.
            await subscriber.WaitForAsync("live/elements", message => message.GetProperty("site").GetString() == $"wrist-{side}"
                && message.GetProperty("elements").EnumerateArray().Any(
                    element => Math.Abs(Number(element, "distanceM") - 0.203) < 0.01));
        }

        Assert.Equal(0, await gateway.StopAsync());
    }

    private static double Number(JsonElement payload, string name) =>
        payload.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN;

    /// <summary>A forearm raised by 30°, moving straight up and down.</summary>
    private static IEnumerable<ImuSample> Waving() => Playing.Held().Select(sample => sample with
    {
        AccelerationMps2 = new Vec3(0.5, 0, Math.Sqrt(0.75)) * (Units.GravityMps2 + 4 * Math.Cos(2 * Math.PI * sample.TimeS)),
        AngularRateRadps = default,
    });

    private sealed record Wrist(string Protocol, SimulatedDevice Device, double RateHz);
}
