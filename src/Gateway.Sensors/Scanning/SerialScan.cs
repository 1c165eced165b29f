using Gateway.Sensors.Serial;
using Gateway.Sensors.Supervision;

namespace Gateway.Sensors.Scanning;

/// <summary>Finds which sensor is on a port, by listening first and greeting only a port that stays silent.</summary>
internal sealed class SerialScan(LinkSettings settings, TimeProvider time)
{
    private const int MostBytesHeard = 4096, LooksPerWait = 10;

    private static readonly string[] PortPatterns = ["ttyUSB*", "ttyACM*", "rfcomm*"];

    private readonly List<byte> _heard = [];

    /// <summary>The USB and Bluetooth serial ports in a folder such as <c>/dev</c>, by names that last across restarts.</summary>
    public static List<string> Ports(string devices)
    {
        var ports =
            PortPatterns.SelectMany(pattern => Directory.GetFiles(devices, pattern)).Order(StringComparer.Ordinal).ToList();
        var (byId, bySocket) = (Links(Path.Combine(devices, "serial/by-id")), Links(Path.Combine(devices, "serial/by-path")));

        // Cheap adapters have no serial number, so two of a kind fight over one id. Then only the socket tells them apart.
        var names = ports.TrueForAll(port => byId.Contains(port) || !bySocket.Contains(port)) ? byId : bySocket;
        return ports.ConvertAll(port => names[port].FirstOrDefault(port));
    }

    public async Task<Sighting> IdentifyAsync(string path, CancellationToken cancel)
    {
        var protocols = SensorProtocols.All.Where(protocol => protocol.Serial is not null).ToList();
        var baudRates = protocols.SelectMany(protocol => protocol.Serial!.BaudRates).Distinct().ToList();
        try
        {
            await using var link = await Task.Run(() => PortLink.Open(path, baudRates[0]), cancel);
            link.Listen(Hear);

            // Boards restart when their port opens, and a Bluetooth port only then begins to connect.
            var firstWait = settings.Reply * (Path.GetFileName(path).StartsWith("rfcomm", StringComparison.Ordinal) ? 7 : 2);
            var found = await ListenAsync(protocols, firstWait, cancel) ?? await GreetAsync(link, protocols, cancel);
            if (found is null && Heard().Length == 0) return new(path, "silent; is a sensor plugged in and switched on?");

            var line = new SerialLine(link, baudRates);
            async Task<bool> MakesSenseAsync() => (found ??= await ListenAsync(protocols, settings.Reply, cancel)) is not null;
            return await line.FindBaudRateAsync(MakesSenseAsync)
                ? new(path, $"{found!.Product}, {line.BaudRate} baud") { Setup = new(default, found.Name) { Serial = path } }
                : new(path, "sends something that is no known sensor's protocol");
        }
        catch (SensorFault fault)
        {
            return new(path, fault.Message);
        }
    }

    private static ILookup<string, string> Links(string folder) => (Directory.Exists(folder) ? Directory.GetFiles(folder) : [])
        .Order(StringComparer.Ordinal)
        .ToLookup(link => Path.GetFullPath(new FileInfo(link).LinkTarget ?? link, folder));

    private async Task<SensorProtocol?> GreetAsync(PortLink link, List<SensorProtocol> protocols, CancellationToken cancel)
    {
        foreach (var protocol in protocols.Where(protocol => protocol.Serial!.Greeting.Length > 0))
        {
            if (Heard().Length > 0) break;
            await link.WriteAsync(protocol.Serial!.Greeting, cancel);
            if (await ListenAsync(protocols, settings.Reply, cancel) is { } found) return found;
        }

        return null;
    }

    private async Task<SensorProtocol?> ListenAsync(List<SensorProtocol> protocols, TimeSpan wait, CancellationToken cancel)
    {
        for (var look = 0; look < LooksPerWait; look++)
        {
            await Task.Delay(wait / LooksPerWait, time, cancel);
            var heard = Heard();
            if (protocols.Find(protocol => protocol.Serial!.Recognises(heard)) is { } found) return found;
        }

        return null;
    }

    private void Hear(ReadOnlySpan<byte> bytes)
    {
        lock (_heard)
        {
            _heard.AddRange(bytes);
            _heard.RemoveRange(0, Math.Max(0, _heard.Count - MostBytesHeard));
        }
    }

    private byte[] Heard()
    {
        lock (_heard) return [.. _heard];
    }
}
