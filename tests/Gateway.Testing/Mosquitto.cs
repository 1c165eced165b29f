using System.Net;
using System.Net.Sockets;
using Xunit;

namespace Gateway.Testing;

/// <summary>Debian's mosquitto on a free loopback port, with its defaults unless a test gives other settings.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly TempDirectory _directory = new();
    private readonly Func<Mosquitto, string> _configuration;
    private ChildProcess? _process;

    private Mosquitto(Func<Mosquitto, string> configuration) => _configuration = configuration;

    public int Port { get; private set; }

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>Its own folder, which outlasts restarts.</summary>
    public string Directory => _directory.Path;

    public string Log => _process?.Output ?? "";

    /// <param name="settings">Lines to add to its configuration.</param>
    /// <param name="persistent">Sessions, queues and retained messages outlast <see cref="StopAsync"/>.</param>
    public static Task<Mosquitto> StartAsync(string settings = "", bool persistent = false) => StartAsync(broker => $"""
        listener {broker.Port} 127.0.0.1
        allow_anonymous true
        set_tcp_nodelay true
        persistence {(persistent ? "true" : "false")}
        persistence_location {broker.Directory}/
        {settings}
        """);

    /// <param name="configuration">The whole of its configuration, which must listen on <see cref="Port"/>.</param>
    public static async Task<Mosquitto> StartAsync(Func<Mosquitto, string> configuration)
    {
        // Another test may take the port between finding it and listening on it.
        var broker = new Mosquitto(configuration);
        for (var tries = 0; tries < 5; tries++)
        {
            broker.Port = FreePort();
            if (await broker.TryStartAsync()) return broker;
        }

        using (broker) throw new InvalidOperationException($"mosquitto did not start:\n{broker.Log}");
    }

    /// <summary>
    /// From below the range that the system hands out, so that no outgoing connection takes it during a restart.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            var port = Random.Shared.Next(12_000, 32_000);
            using var listener = new TcpListener(IPAddress.Loopback, port);
            try
            {
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Taken: draw another.
            }
        }
    }

    /// <summary>The same as <c>kill -9</c>.</summary>
    public void Stop() => _process!.Kill();

    /// <summary>Stops it as systemd would, which lets it save its state.</summary>
    public Task StopAsync() => _process!.StopAsync();

    /// <summary>On the same port.</summary>
    public async Task StartAgainAsync() => Assert.True(await TryStartAsync(), Log);

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        PublishAsync(Port, topic, payload, retain ? ["-r"] : []);

    /// <summary>Publishes to any loopback broker with mosquitto_pub at QoS 1, and returns what it printed.</summary>
    public static async Task<string> PublishAsync(int port, string topic, string payload, params string[] options)
    {
        using var publisher = new ChildProcess(
            Needs.Program("mosquitto_pub"), ["-p", $"{port}", "-V", "5", "-q", "1", "-t", topic, "-m", payload, .. options]);
        await publisher.ExitAsync();
        return publisher.Output;
    }

    /// <summary>Publishes many payloads, each of one line, over one connection.</summary>
    public async Task PublishAllAsync(string topic, IEnumerable<string> payloads)
    {
        using var publisher = new ChildProcess(Needs.Program("mosquitto_pub"), ["-p", $"{Port}", "-q", "1", "-t", topic, "-l"]);
        foreach (var payload in payloads) await publisher.Input.WriteLineAsync(payload);
        publisher.Input.Close();
        Assert.True(await publisher.ExitAsync() == 0, publisher.Output);
    }

    public void Dispose()
    {
        _process?.Dispose();
        _directory.Dispose();
    }

    private async Task<bool> TryStartAsync()
    {
        _process?.Dispose();
        var file = _directory.Write("mosquitto.conf", $"user {Environment.UserName}\nlog_dest stderr\n{_configuration(this)}\n");
        _process = new ChildProcess(Needs.Program("mosquitto"), ["-c", file]);
        await Eventually.True(
            () => _process.HasExited || Log.Contains(" running", StringComparison.Ordinal), "mosquitto", () => Log);
        return !_process.HasExited;
    }
}
