using BenchmarkDotNet.Attributes;
using Gateway.Motion;
using Gateway.Motion.Orientation;
using Gateway.Motion.Submovements;
using Gateway.Simulation.Person;

namespace Gateway.Benchmarks;

/// <summary>The cost for each sample of a wrist that never rests, with a magnetometer.</summary>
public class MovementBenchmarks
{
    private const int Samples = 60 * Grid.RateHz;

    private readonly IOrientationFilter _default = OrientationFilters.Create(OrientationMethod.Default);
    private readonly IOrientationFilter _madgwick = OrientationFilters.Create(OrientationMethod.Madgwick);
    private readonly IOrientationFilter _mahony = OrientationFilters.Create(OrientationMethod.Mahony);
    private readonly WristVelocity _velocity = new();
    private readonly ElementCutter _cutter = new();
    private readonly List<Element> _ended = new(3);
    private readonly SiteReading[] _readings;

    public MovementBenchmarks()
    {
        var person = new SimulatedPerson(new PersonSettings { HasMagnetometer = true }, Activity.FreeMovement(60, Side.Left));
        var filter = OrientationFilters.Create(OrientationMethod.Default);
        _readings =
        [
            .. person.Samples(Site.WristLeft).Take(Samples)
                .Select(sample => new SiteReading { IsPresent = true, Sample = sample, Orientation = filter.Update(sample) }),
        ];
    }

    [Benchmark(OperationsPerInvoke = Samples)]
    public double DefaultOrientation() => Follow(_default);

    [Benchmark(OperationsPerInvoke = Samples, Baseline = true)]
    public double Madgwick() => Follow(_madgwick);

    [Benchmark(OperationsPerInvoke = Samples)]
    public double Mahony() => Follow(_mahony);

    [Benchmark(OperationsPerInvoke = Samples)]
    public int VelocityAndElements()
    {
        var elements = 0;
        for (var tick = 0; tick < Samples; tick++)
        {
            _cutter.Update(tick, _velocity.Update(_readings[tick], null), _ended);
            elements += _ended.Count;
            _ended.Clear();
        }

        return elements;
    }

    private double Follow(IOrientationFilter filter)
    {
        var sum = 0.0;
        for (var tick = 0; tick < Samples; tick++) sum += filter.Update(_readings[tick].Sample).W;
        return sum;
    }
}
