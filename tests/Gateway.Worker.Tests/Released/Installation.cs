using System.Globalization;

namespace Gateway.Worker.Tests.Released;

/// <summary>
/// A copy of what a release stored, for today's program to run on. Its wall clock is set to <paramref name="now"/>, since
/// calibrations lapse, records expire and the dashboard shows only recent days.
/// </summary>
internal sealed class Installation(DateTimeOffset now) : IDisposable
{
    public const string Topics = "rehab/v1/home-1/";

    private readonly TempDirectory _folder = new();
    private readonly Stack<IDisposable> _running = [];
    private Mosquitto? _broker;

    public string PathOf(string relativePath) => _folder.PathOf(relativePath);

    /// <summary>Gives the configured sensors something to replay.</summary>
    public Task SimulateRestAsync() =>
        Cli.SucceedsAsync("simulate", "--out", PathOf("replay"), "--activity", "rest", "--duration-s", "120");

    public async Task<Subscriber> ListenAsync() => Own(await Subscriber.StartAsync((await BrokerAsync()).Port));

    public async Task CommandAsync(string name, string request) =>
        await (await BrokerAsync()).PublishAsync($"{Topics}command/{name}", request);

    /// <param name="keys">Environment variables that override its configuration.</param>
    public Task<Browser> StartGatewayAsync(Dictionary<string, string>? keys = null) =>
        StartAsync("run", "gateway.json", "[1001]", keys ?? []);

    public Task<Browser> StartClinicAsync() => StartAsync("clinic", "clinic.json", "The dashboard is at", []);

    public Task<string> ExportAsync(string format = "jsonl") =>
        Cli.SucceedsAsync("export", "--data", PathOf("gateway"), "--format", format);

    public void Dispose()
    {
        while (_running.TryPop(out var part)) part.Dispose();
        _folder.Dispose();
    }

    private async Task<Mosquitto> BrokerAsync() => _broker ??= Own(await Mosquitto.StartAsync());

    private async Task<Browser> StartAsync(string command, string config, string started, Dictionary<string, string> keys)
    {
        var url = $"http://127.0.0.1:{Mosquitto.FreePort()}";
        var process = Own(ChildProcess.Gateway([command, "--config", PathOf(config)], new Dictionary<string, string>(keys)
        {
            ["Mqtt__Url"] = (await BrokerAsync()).Url,
            ["Web__Url"] = url,
            ["LD_PRELOAD"] = Needs.Library("faketime/libfaketimeMT.so.1"),
            ["FAKETIME"] = (now - DateTimeOffset.UtcNow).TotalSeconds.ToString("+0;-0", CultureInfo.InvariantCulture),
            ["FAKETIME_DONT_FAKE_MONOTONIC"] = "1",
            ["FAKETIME_FORCE_MONOTONIC_FIX"] = "0",
        }));
        await Eventually.True(
            () => process.HasExited || process.Output.Contains(started, StringComparison.Ordinal), started, () => process.Output);
        Assert.False(process.HasExited, process.Output);
        return Own(new Browser(new Uri(url)));
    }

    private T Own<T>(T part) where T : IDisposable
    {
        _running.Push(part);
        return part;
    }
}
