using Gateway.Learning.Impairment;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;

namespace Gateway.Measures.Submovements;

/// <summary>Keeps a free movement's velocity, along the axes and between the breaks that its elements are cut by.</summary>
internal sealed class VelocityRuns
{
    private readonly List<List<Vec3>> _runsMps = [];

    // Null after a tick that was not measured.
    private bool? _inBodyFrame;

    public void Add(in VelocitySample sample)
    {
        var goesOn = _inBodyFrame == sample.Forward.HasValue && !sample.StartsSegment;
        _inBodyFrame = sample.State == VelocityState.Measured ? sample.Forward.HasValue : null;
        if (_inBodyFrame is null) return;
        if (!goesOn) _runsMps.Add([]);
        _runsMps[^1].Add(sample.Forward is { } forward ? BodyFrame.FromEarth(sample.EarthMps, forward) : sample.EarthMps);
    }

    public BenchmarkFeatureSets Benchmarks()
    {
        // Mean velocities are thousandths and jerks are hundreds, so it is the significant digits that are limited.
        static Dictionary<string, double> Rounded(Dictionary<string, double> features) =>
            features.ToDictionary(feature => feature.Key, feature => Digits.Four(feature.Value));
        var runsMps = _runsMps.ConvertAll(run => run.ToArray());
        return new()
        {
            Version = BenchmarkFeatureSets.CurrentVersion,
            Windows = Rounded(BenchmarkFeatures.OfWindows(runsMps)),
            Whole = Rounded(BenchmarkFeatures.OfWhole(runsMps)),
        };
    }
}
