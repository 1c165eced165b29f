using System.Diagnostics;
using System.Net.Sockets;
using Gateway.Benchmarks.Delivery;
using Gateway.Delivery.Storage;
using Gateway.Motion;
using Gateway.Testing;

namespace Gateway.Benchmarks.Cost;

/// <summary>
/// <c>start EXE</c>: from starting the process to its READY=1, with 30 days in the journal, the embedded broker and the patient's
/// page.
/// </summary>
internal sealed class StartRun : IWholeRun
{
    public string Name => "start";

    public async Task RunAsync(string[] args)
    {
        using var folder = new TempDirectory();
        var config = Measured.Configure(
            folder,
            Measured.FourSites.Select(
                site => $$"""{ "Site": "{{site.Name()}}", "Protocol": "witmotion", "Serial": "{{site.Name()}}" }"""),
            """{ "Listen": "127.0.0.1:0" }""");
        await BacklogRun.FillAsync(new DataDirectory(folder.PathOf("data")), days: 30);
        var timesS = new List<double>();
        for (var run = 0; run < 11; run++)
        {
            using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
            systemd.Bind(new UnixDomainSocketEndPoint(folder.PathOf("notify")));
            var watch = Stopwatch.StartNew();
            using var gateway = new ChildProcess(
                Measured.Executable(args),
                ["run", "--config", config],
                new Dictionary<string, string> { ["NOTIFY_SOCKET"] = folder.PathOf("notify") });
            await systemd.ReceiveAsync(new byte[64]).WaitAsync(Eventually.Deadline);
            timesS.Add(watch.Elapsed.TotalSeconds);
            await gateway.StopAsync();
        }

        Console.WriteLine($"first start {timesS[0]:0.000} s; ten more: median {timesS[1..].Order().ElementAt(5):0.000} s, "
            + $"most {timesS[1..].Max():0.000} s");
    }
}
