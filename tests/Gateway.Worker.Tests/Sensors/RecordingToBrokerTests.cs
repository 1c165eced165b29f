using System.Text.Json;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Worker.Tests.Sensors;

/// <summary>
/// A real recording, as WitMotion bytes in real time, through the running program and mosquitto to mosquitto_sub.
/// </summary>
public sealed class RecordingToBrokerTests
{
    private const string Recording = "data/orientation/10_undisturbed_slow_translation_A";

    /// <summary>Some rest is left before the movement, which begins at 36.8 s.</summary>
    private const int FirstRow = 3100;

    private const double LongStrokeM = 0.1;

    /// <summary>The two run side by side, since each takes as long as the movement does.</summary>
    [Fact]
    public Task Use_and_submovements_arrive_over_a_pty_and_over_BlueZ_before_and_after_an_unplug() =>
        Task.WhenAll(OverPtyAsync(), OverBlueZAsync());

    private static async Task OverPtyAsync()
    {
        using var folder = new TempDirectory();
        var (device, path) = (new SimulatedWitMotion { RateHz = 10 }, folder.PathOf("ttyUSB0"));
        var pty = new Pty(path).Attach(device);
        try
        {
            await PlayAsync(
                device, $""" "Serial": "{path}" """, null, () => pty.Dispose(), () => pty = new Pty(path).Attach(device));
        }
        finally
        {
            pty.Dispose();
        }
    }

    private static async Task OverBlueZAsync()
    {
        using var bluez = await MockBlueZ.StartAsync();
        var sensor = bluez.Add(new SimulatedWitMotion { HasLongFrames = true, SamplesPerMessage = 4 });
        void Unplug()
        {
            sensor.IsInRange = false;
            bluez.Drop(sensor);
        }

        await PlayAsync(
            sensor.Device, $""" "Bluetooth": "{sensor.Address}" """, bluez.Environment, Unplug, () => sensor.IsInRange = true);
    }

    private static async Task PlayAsync(
        SimulatedDevice device, string link, Dictionary<string, string>? environment, Action unplug, Action replug)
    {
        var samples = SharedData.ReadRecording(SharedData.PathOf($"{Recording}.csv.gz"))[FirstRow..];
        var trueStrokesM = TrueStrokesM();
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        var config = GatewayProcess.Configure(
            folder,
            $$"""{ "Site": "wrist-right", "Protocol": "witmotion", {{link}} }""",
            $$"""{ "Mqtt": { "Url": "{{broker.Url}}" } }""");
        using var gateway = await GatewayProcess.StartAsync(config, environment);
        using var playing = new Playing(device, samples);

        async Task MeasuresAsync(DateTime after)
        {
            await subscriber.WaitForAsync(
                "sensor/wrist-right", status => TimeOf(status) > after && StateOf(status) == "streaming");
            await subscriber.WaitForAsync("live/use", use => TimeOf(use) > after && IsUseKnown(use));
            await Eventually.True(
                () => HasThreeInARow(StrokesM(subscriber, after), trueStrokesM),
                "three vertical submovements in a row that the cameras also saw",
                () => $"{string.Join(' ', StrokesM(subscriber, after))}\n{string.Join(' ', trueStrokesM)}\n{gateway.Output}");
        }

        await MeasuresAsync(DateTime.MinValue);
        var unplugged = DateTime.UtcNow;
        unplug();
        var lost = await subscriber.WaitForAsync(
            "sensor/wrist-right", status => TimeOf(status) > unplugged && StateOf(status) == "no-signal");
        replug();
        await MeasuresAsync(TimeOf(lost));

        Assert.Equal(0, await gateway.StopAsync());
        await subscriber.WaitForAsync("record/elements-minute");
        await subscriber.WaitForAsync("record/use-minute");
    }

    private static DateTime TimeOf(JsonElement payload) => payload.GetProperty("time").GetDateTime();

    private static string? StateOf(JsonElement status) => status.GetProperty("state").GetString();

    private static bool IsUseKnown(JsonElement use) =>
        use.GetProperty("right").TryGetProperty("inUse", out var inUse)
        && inUse.ValueKind is JsonValueKind.True or JsonValueKind.False;

    /// <summary>The signed lengths of the long vertical elements so far.</summary>
    private static List<double> StrokesM(Subscriber subscriber, DateTime after) =>
    [
        .. subscriber.On("live/elements").SelectMany(message => message.GetProperty("elements").EnumerateArray())
            .Where(element => element.GetProperty("axis").GetString() == "z" && TimeOf(element) > after)
            .Select(element => element.GetProperty("direction").GetInt32() * element.GetProperty("distanceM").GetDouble())
            .Where(strokeM => Math.Abs(strokeM) > LongStrokeM),
    ];

    /// <summary>The same from the optical reference: the rises and falls between its turning points.</summary>
    private static List<double> TrueStrokesM()
    {
        var heightsM = SharedData.ReadNumbers(SharedData.PathOf($"{Recording}.truth.csv.gz"))["z_m"]
            .Where((heightM, row) => row % 5 == 0 && !double.IsNaN(heightM)).ToList();
        List<double> strokesM = [0];
        foreach (var stepM in heightsM.Zip(heightsM.Skip(1), (from, to) => to - from))
        {
            if (stepM * strokesM[^1] < 0) strokesM.Add(0);
            strokesM[^1] += stepM;
        }

        return strokesM.FindAll(strokeM => Math.Abs(strokeM) > LongStrokeM);
    }

    private static bool HasThreeInARow(List<double> foundM, List<double> trueM) => (
        from found in Enumerable.Range(0, Math.Max(0, foundM.Count - 2))
        from known in Enumerable.Range(0, trueM.Count - 2)
        where Enumerable.Range(0, 3).All(next => Math.Abs(foundM[found + next] / trueM[known + next] - 1) < 0.15)
        select found).Any();
}
