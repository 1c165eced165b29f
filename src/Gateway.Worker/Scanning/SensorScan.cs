using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Scanning;
using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Worker.Scanning;

/// <summary>Finds sensors, tells them apart and prints their configuration.</summary>
internal sealed record SensorScan(IReadOnlyList<string> Ports, IReadOnlyList<Site> Sites)
{
    /// <summary>How long to listen for Bluetooth sensors; null not to.</summary>
    public TimeSpan? Listen { get; init; }

    /// <summary>How long to wait for connections, and for each shake; null not to ask for any.</summary>
    public TimeSpan? ShakeWait { get; init; }

    public async Task RunAsync(TextWriter output, CancellationToken cancel)
    {
        var (settings, clock) = (new LinkSettings { Scan = Listen ?? default }, new SteadyClock(TimeProvider.System));
        await using var live = new LiveSensors(clock, NullLoggerFactory.Instance, settings);
        await output.WriteLineAsync("Looking for sensors...");
        var onPorts = Task.WhenAll(Ports.Select(port => new SerialScan(settings, clock.Time).IdentifyAsync(port, cancel)));
        var nearby = Listen is null ? [] : await BluetoothScan.RunAsync(live.Radio, cancel);
        List<Sighting> sightings = [.. await onPorts, .. nearby];
        await output.WriteAsync(ScanReport.List(sightings));

        var sensors = sightings.Select(sighting => sighting.Setup).OfType<SensorSetup>().ToList();
        if (sensors.Count == 0)
        {
            await output.WriteLineAsync(ScanReport.NothingFound);
            return;
        }

        // With one of them in another's hands, the last sensor left need not be the one for the last site.
        var canAsk = sensors.Count > 1 && !sightings.Exists(sighting => sighting.IsInUse);
        var known = canAsk && ShakeWait is { } wait
            ? await new ShakeDialogue(live, output, wait).AssignAsync(sensors, Sites, cancel)
            : [];
        var guessed = sensors.Where(sensor => !known.Exists(one => one.Place() == sensor.Place()))
            .Zip(Sites.Skip(known.Count), (sensor, site) => sensor with { Site = site });
        await output.WriteAsync(ScanReport.Configuration(known, [.. guessed]));
    }
}
