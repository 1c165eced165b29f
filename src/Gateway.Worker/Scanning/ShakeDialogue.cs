using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Scanning;
using Gateway.Worker.Checks;

namespace Gateway.Worker.Scanning;

/// <summary>Learns which sensor is for which site by asking for each to be shaken. It needs no keyboard.</summary>
internal sealed class ShakeDialogue(LiveSensors live, TextWriter output, TimeSpan wait)
{
    private static readonly TimeSpan Look = TimeSpan.FromMilliseconds(100);

    /// <summary>Returns the sensors that were told apart, each with its site. It stops asking when nothing is shaken.</summary>
    public async Task<List<SensorSetup>> AssignAsync(
        List<SensorSetup> sensors, IReadOnlyList<Site> sites, CancellationToken cancel)
    {
        var unknown = sensors.ToDictionary(_ => new ShakeMeter());
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var reading = Task.WhenAll(unknown.Select(sensor => live.RunAsync(sensor.Value, sensor.Key, stop.Token)));
        try
        {
            await ConnectAsync(unknown, cancel);
            return await AskAsync(unknown, sites, cancel);
        }
        finally
        {
            await stop.CancelAsync();
            await reading;
        }
    }

    private static string Reason(SensorSetup sensor, SensorCondition condition) => condition.State == LinkState.Recording
        ? $"It is recording on board{LogStatus.Of(sensor, condition)?.Details}."
        : condition.Problem ?? "It has not connected yet; a longer --wait-s gives it time.";

    private async Task ConnectAsync(Dictionary<ShakeMeter, SensorSetup> sensors, CancellationToken cancel)
    {
        await output.WriteLineAsync("\nConnecting, to tell them apart. Lay them all down.");
        static bool HasAnswered(ShakeMeter meter) =>
            meter.Condition.State is LinkState.Streaming or LinkState.Faulty or LinkState.Recording;
        await WaitAsync(() => sensors.Keys.All(HasAnswered), cancel);
        foreach (var (meter, sensor) in sensors.Where(sensor => sensor.Key.Condition.State != LinkState.Streaming))
            await output.WriteLineAsync($"  {sensor.Place()} does not stream. {Reason(sensor, meter.Condition)}");
    }

    private async Task<List<SensorSetup>> AskAsync(
        Dictionary<ShakeMeter, SensorSetup> unknown, IReadOnlyList<Site> sites, CancellationToken cancel)
    {
        List<SensorSetup> assigned = [];
        foreach (var site in sites.Take(unknown.Count).ToList())
        {
            var chosen = unknown.Count == 1 ? unknown.Keys.Single() : await AskAsync(unknown.Keys, site, cancel);
            if (chosen is null || !unknown.Remove(chosen, out var sensor)) break;
            await output.WriteLineAsync($"  {site.Name()} is {sensor.Place()}. Mark it so.");
            assigned.Add(sensor with { Site = site });
        }

        return assigned;
    }

    private async Task<ShakeMeter?> AskAsync(IReadOnlyCollection<ShakeMeter> meters, Site site, CancellationToken cancel)
    {
        if (!meters.Any(meter => meter.Condition.State == LinkState.Streaming)) return null;
        await output.WriteLineAsync($"Shake the sensor for {site.Name()}.");
        ShakeMeter? shaken = null;
        await WaitAsync(() => (shaken = ShakeMeter.Shaken(meters)) is not null, cancel);
        if (shaken is null) await output.WriteLineAsync($"  No one sensor was shaken within {wait.TotalSeconds} s.");
        return shaken;
    }

    private async Task WaitAsync(Func<bool> isDone, CancellationToken cancel)
    {
        for (var waited = TimeSpan.Zero; waited < wait && !isDone(); waited += Look) await Task.Delay(Look, cancel);
    }
}
