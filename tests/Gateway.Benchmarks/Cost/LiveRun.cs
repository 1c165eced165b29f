using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Simulation.Devices;
using Gateway.Testing;
using Gateway.Testing.Sensors;

namespace Gateway.Benchmarks.Cost;

/// <summary>
/// <c>live EXE replay|bluetooth|serial [SECONDS]</c>: processor, memory and delay with four sensors at 100 Hz, publishing to
/// mosquitto. Over Bluetooth each sends four samples in a notification; over serial, each sample on its own.
/// </summary>
internal sealed class LiveRun : IWholeRun
{
    private const int WarmUpS = 25;

    // For each sensor, the Unix times at which it sent samples.
    private readonly List<List<double>> _sentS = [];
    private readonly List<(SimulatedDevice Device, IEnumerator<ImuSample> Samples)> _playing = [];

    public string Name => "live";

    private static double NowS => (DateTime.UtcNow - DateTime.UnixEpoch).TotalSeconds;

    public async Task RunAsync(string[] args)
    {
        var link = args.ElementAtOrDefault(1) ?? "replay";
        var seconds = int.Parse(args.ElementAtOrDefault(2) ?? "200", CultureInfo.InvariantCulture);
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        using var blueZ = link == "bluetooth" ? await MockBlueZ.StartAsync() : null;
        var ptys =
            link == "serial" ? Measured.FourSites.ToDictionary(site => site, site => new Pty(folder.PathOf(site.Name()))) : [];
        string Source(Site site) => link switch
        {
            "replay" => $"\"Replay\": \"{Record(site, folder, WarmUpS + seconds + 10)}\"",
            "bluetooth" => $"\"Bluetooth\": \"{Wear(site, 4, device => blueZ!.Add(device).Address)}\"",
            "serial" => $"\"Serial\": \"{Wear(site, 1, device => ptys[site].Attach(device).Path)}\"",
            _ => throw new ArgumentException("Name replay, bluetooth or serial."),
        };
        var sensors = Measured.FourSites
            .Select(site => $$"""{ "Site": "{{site.Name()}}", "Protocol": "witmotion", {{Source(site)}} }""")
            .ToList();

        using var subscriber = new ChildProcess(
            "stdbuf", ["-oL", "mosquitto_sub", "-h", "127.0.0.1", "-p", $"{broker.Port}", "-t",
                Topics.For("bench", Topics.LiveUse), "-F", "%U %p"]);
        using var gateway = new ChildProcess(
            Measured.Executable(args),
            ["run", "--config", Measured.Configure(folder, sensors, $$"""{ "Url": "{{broker.Url}}" }""")], blueZ?.Environment);
        var playing = Task.Factory.StartNew(() => Play(WarmUpS + seconds + 1), TaskCreationOptions.LongRunning);
        await Task.Delay(TimeSpan.FromSeconds(WarmUpS));
        var (fromS, cpuS) = (NowS, gateway.CpuS());
        await Task.Delay(TimeSpan.FromSeconds(seconds));
        Console.WriteLine($"{link}: {100 * (gateway.CpuS() - cpuS) / seconds:0.00} % of a core, "
            + $"{gateway.PeakResidentMb():0} MB resident at most");

        await playing;
        var delaysMs = DelaysMs(subscriber.Output, fromS, fromS + seconds - 2).Order().ToList();
        Console.WriteLine(
            $"{delaysMs.Count} measured seconds reached the subscriber after: median {delaysMs[delaysMs.Count / 2]:0.0} ms, "
            + $"p99 {delaysMs[(int)Math.Ceiling(0.99 * delaysMs.Count) - 1]:0.0} ms, most {delaysMs[^1]:0.0} ms");
        await gateway.StopAsync();
        foreach (var pty in ptys.Values) pty.Dispose();
    }

    private static string Record(Site site, TempDirectory folder, int seconds)
    {
        RecordingWriter.WriteAll(
            folder.PathOf(site.Name() + ".csv"), Measured.Person().Samples(site).Take(seconds * Grid.RateHz));
        return site.Name() + ".csv";
    }

    private string Wear(Site site, int samplesPerMessage, Func<SimulatedDevice, string> connect)
    {
        var device = new SimulatedWitMotion { HasLongFrames = true, SamplesPerMessage = samplesPerMessage };
        var address = connect(device);
        var (send, sentS) = (device.Send, new List<double>());
        device.Send = (channel, bytes) =>
        {
            if (bytes is [0x55, 0x61, ..]) sentS.Add(NowS);
            send(channel, bytes);
        };
        _sentS.Add(sentS);
        _playing.Add((device, Measured.Person().Samples(site).GetEnumerator()));
        return address;
    }

    private void Play(int seconds)
    {
        var watch = Stopwatch.StartNew();
        for (var tick = 0; tick < seconds * Grid.RateHz; tick++)
        {
            foreach (var (_, samples) in _playing) samples.MoveNext();
            if (TimeSpan.FromSeconds(Grid.TimeS(tick)) - watch.Elapsed is { Ticks: > 0 } wait) Thread.Sleep(wait);
            foreach (var (device, samples) in _playing)
            {
                lock (device) device.Offer(samples.Current);
            }
        }
    }

    /// <summary>
    /// From when the last sensor sent the second's last sample (for a replay, from the second's end) to the subscriber.
    /// </summary>
    private IEnumerable<double> DelaysMs(string received, double fromS, double toS) =>
        from line in received.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        let parts = line.Split(' ', 2)
        let use = JsonSerializer.Deserialize(parts[1], UseJson.Default.LiveUse)!
        let endS = (use.Time - DateTime.UnixEpoch).TotalSeconds + 1
        where endS >= fromS && endS <= toS && use is { Left.InUse: not null, Right.InUse: not null }
        let lastByteS = _sentS.Count == 0 ? endS : _sentS.Max(times => times.First(timeS => timeS >= endS - Grid.StepS))
        select 1000 * (double.Parse(parts[0], CultureInfo.InvariantCulture) - lastByteS);
}
