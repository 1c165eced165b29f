using BenchmarkDotNet.Attributes;
using Gateway.Learning.ArmUse;
using Gateway.Measures;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;
using Gateway.Studies.ArmUse;
using Gateway.Testing;

namespace Gateway.Benchmarks.ArmUse;

/// <summary>One real window of one wrist, from its statistics to its score, with a model fitted to the whole study.</summary>
public class UseInferenceBenchmarks
{
    private const int Windows = 2000;

    private UseModel _model = null!;
    private UseFeatures _features = null!;
    private UseWindow[] _left = [], _right = [];
    private double[] _row = [];

    [Params("shipped", "Forest", "Svm", "Perceptron")]
    public string Model { get; set; } = "";

    [GlobalSetup]
    public void Fit()
    {
        var people = WindowTables.Read([SharedData.PathOf("data/arm-use")]);
        _model = Enum.TryParse<UseMethod>(Model, out var method)
            ? new UseRecipe(method, FeatureSet.Axes).Fit([.. people.SelectMany(person => person.ToLimbs(FeatureSet.Axes))])
            : UseModel.Shipped;
        UseWindow[] Of(Side side) =>
            [.. people.SelectMany(person => person.Windows(side).Values).Take(Windows).Select(each => each.Window)];
        (_left, _right) = (Of(Side.Left), Of(Side.Right));
        (_features, _row) = (new(_model.Features, Side.Left), new double[UseFeatures.Names(_model.Features).Length]);
    }

    [Benchmark(OperationsPerInvoke = Windows)]
    public double Window()
    {
        var sum = 0.0;
        for (var i = 0; i < Windows; i++)
        {
            _features.Add(_left[i], _right[i]);
            if (_features.TryFill(Side.Left, _row)) sum += _model.Score(_row, isAffected: true);
        }

        return sum;
    }
}

/// <summary>All arm-use work for one tick of four sensors, with its share of the seconds, minutes and days.</summary>
public class UseTickBenchmarks
{
    private const int Ticks = 60 * Grid.RateHz;

    private static readonly Site[] Worn = [Site.WristLeft, Site.WristRight, Site.UpperArmLeft, Site.Sternum];

    private readonly Moment _moment = new();
    private SiteReading[][] _readings = [];
    private ArmUseMeasure _measure = null!;

    [Params(UseMeasures.Gmac, UseMeasures.Gmac2022, UseMeasures.Learned)]
    public string Measure { get; set; } = "";

    [GlobalSetup]
    public void Simulate()
    {
        var person = new SimulatedPerson(new PersonSettings(), Activity.Chores(40), Activity.Walk(30));
        _readings = Array.ConvertAll(Worn, site => person.Samples(site).Zip(person.TruePlacements(site, Grid.RateHz))
            .Select(pair => new SiteReading { IsPresent = true, Sample = pair.First, Orientation = pair.Second.Orientation })
            .ToArray());
        _measure =
            new(new MeasureContext(Worn, new ResultFanOut()) { Settings = new() { ArmUse = new() { Measure = Measure } } });
    }

    [Benchmark(OperationsPerInvoke = Ticks)]
    public void Tick()
    {
        for (var tick = 0; tick < Ticks; tick++, _moment.Tick++)
        {
            for (var site = 0; site < Worn.Length; site++) _moment[Worn[site]] = _readings[site][tick];
            _measure.Update(_moment);
        }
    }
}
