using Gateway.Motion;
using Gateway.Simulation.Person;

namespace Gateway.Worker.Tests.Late;

/// <summary>
/// Two wrists' acceleration for as long as is wanted. Simulating costs more than measuring, so each stretch is drawn by lot
/// from a few minutes of a simulated person: at work, at rest, or with the sensors on the table.
/// </summary>
internal static class DailyRound
{
    private const int StretchS = 60, LoopS = 240;

    private static readonly Lazy<Dictionary<Site, Vec3[][]>> Loops = new(() =>
        new[] { Site.WristLeft, Site.WristRight }.ToDictionary(site => site, site => (Vec3[][])
        [
            Loop(site, Scripts.DailyLife(Side.Left), fromS: 0),
            Loop(site, [Activity.Rest(2 * LoopS)], fromS: 10),
            Loop(site, [Activity.SensorsOnTable(2 * LoopS, Site.WristLeft, Site.WristRight)], fromS: 30),
        ]));

    /// <param name="site">A wrist.</param>
    /// <param name="durationS">Times run from zero to this.</param>
    /// <param name="isWorn">At a time.</param>
    public static IEnumerable<ImuSample> Samples(Site site, int durationS, Func<int, bool>? isWorn = null)
    {
        var (loops, lots) = (Loops.Value[site], new Random(7));
        for (var startS = 0; startS < durationS; startS += StretchS)
        {
            var (isResting, first) = (lots.Next(4) == 0, Grid.Ticks(lots.Next(LoopS - StretchS)));
            var loop = loops[isWorn?.Invoke(startS) == false ? 2 : isResting ? 1 : 0];
            for (var tick = 0; tick < Grid.Ticks(Math.Min(StretchS, durationS - startS)); tick++)
                yield return new(startS + Grid.TimeS(tick), loop[first + tick]);
        }
    }

    private static Vec3[] Loop(Site site, IEnumerable<Activity> script, int fromS) =>
    [
        .. new SimulatedPerson(new() { Impairment = 0.5 }, script).Samples(site)
            .Skip(Grid.Ticks(fromS)).Take(Grid.Ticks(LoopS)).Select(sample => sample.AccelerationMps2),
    ];
}
