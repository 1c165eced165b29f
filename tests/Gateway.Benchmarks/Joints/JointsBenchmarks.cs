using BenchmarkDotNet.Attributes;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Simulation.Person;

namespace Gateway.Benchmarks.Joints;

/// <summary>What following the body costs for each tick of daily life with the usual four sensors.</summary>
[MemoryDiagnoser]
public class JointsBenchmarks
{
    private const int Ticks = 180 * Grid.RateHz;

    private static readonly Site[] Worn = [Site.WristLeft, Site.WristRight, Site.UpperArmLeft, Site.Sternum];

    private readonly BodyTracker _body = new(Worn);
    private readonly Moment _moment = new();
    private readonly SiteReading[][] _readings = Array.ConvertAll(Worn, Readings);

    [Benchmark(OperationsPerInvoke = Ticks)]
    public void Tick()
    {
        for (var tick = 0; tick < Ticks; tick++, _moment.Tick++)
        {
            for (var i = 0; i < Worn.Length; i++) _moment[Worn[i]] = _readings[i][tick];
            _body.Update(_moment);
        }
    }

    private static SiteReading[] Readings(Site site)
    {
        var person = new SimulatedPerson(new(), Scripts.DailyLife(Side.Left));
        return
        [
            .. person.Samples(site).Take(Ticks).Zip(
                person.TruePlacements(site),
                (sample, truth) => new SiteReading { IsPresent = true, Sample = sample, Orientation = truth.Orientation }),
        ];
    }
}
