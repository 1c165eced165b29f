using Gateway.Motion.Repetitions.Smoothing;
using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions;

/// <summary>A stretch of a <see cref="WristPath"/>, from one index to another, both included.</summary>
internal readonly record struct Stretch(int First, int Last)
{
    public int Ticks => Last - First + 1;

    public Range Range => First..(Last + 1);

    public static Stretch Between(int one, int other) => new(Math.Min(one, other), Math.Max(one, other));
}

/// <summary>The intended movement of the wrist, tick by tick.</summary>
internal sealed class WristPath
{
    /// <summary>Start and end are where speed crosses this share of the repetition's peak.</summary>
    private const double ThresholdShare = 0.05;

    /// <summary>A lower threshold would be lost in the sensor's noise.</summary>
    private const double LeastThresholdMps = 0.004;

    /// <summary>What is left of an unsteady tremor is filtered off at this share of its frequency.</summary>
    private const double BelowTremor = 0.65;

    private readonly VectorFilter _lowPass = new(Butterworth.LowPass(6, 6));
    private Vec3[] _velocityMps = [], _positionM = [];
    private double[] _speedMps = [], _tiltRad = [];
    private double _quietestEverMps = double.MaxValue, _quietestMps;

    public int Count { get; private set; }

    /// <summary>Earth frame, z up, from where the path begins.</summary>
    public ReadOnlySpan<Vec3> PositionM => _positionM.AsSpan(0, Count);

    /// <summary>Of the velocity low-passed at 6 Hz, as a camera's markers are. Zero where the readings are suspect.</summary>
    public ReadOnlySpan<double> SpeedMps => _speedMps.AsSpan(0, Count);

    /// <summary>How far the forearm is tilted from the start pose.</summary>
    public ReadOnlySpan<double> TiltRad => _tiltRad.AsSpan(0, Count);

    /// <summary>Twice the hand's speed at rest. A restless hand would keep crossing any lower threshold.</summary>
    public double RestlessMps { get; private set; }

    /// <summary>The first index with the highest score.</summary>
    public static int Best(Stretch within, Func<int, double> score)
    {
        var (best, highest) = (within.First, double.MinValue);
        for (var i = within.First; i <= within.Last; i++)
        {
            if (score(i) is var now && now > highest) (best, highest) = (i, now);
        }

        return best;
    }

    /// <param name="smoother">Just solved.</param>
    /// <param name="homeUp">Which way is up in the start pose, in the sensor's axes.</param>
    public void Read(TaskSmoother smoother, Vec3 homeUp)
    {
        Count = smoother.VelocityMps.Length;
        if (_speedMps.Length < Count)
        {
            (_velocityMps, _positionM) = (new Vec3[2 * Count], new Vec3[2 * Count]);
            (_speedMps, _tiltRad) = (new double[2 * Count], new double[2 * Count]);
        }

        smoother.VelocityMps.CopyTo(_velocityMps);
        for (var i = 0; i < Count; i++)
        {
            if (smoother.IsSuspectAt(i)) _velocityMps[i] = Vec3.Zero;
        }

        _lowPass.RunWithoutLag(_velocityMps.AsSpan(0, Count));
        if (smoother.Tremor is { FrequencyHz: { } tremorHz, IsSteady: false })
            new VectorFilter(Butterworth.LowPass(4, BelowTremor * tremorHz)).RunWithoutLag(_velocityMps.AsSpan(0, Count));
        for (var i = 0; i < Count; i++)
        {
            _positionM[i] = i == 0 ? Vec3.Zero : _positionM[i - 1] + (_velocityMps[i - 1] + _velocityMps[i]) * (Grid.StepS / 2);
            _speedMps[i] = _velocityMps[i].Length;
            _tiltRad[i] = i % FilterStep.Ticks == 0 ? smoother.UpAt(i).AngleToRad(homeUp) : _tiltRad[i - 1];
        }

        // The quietest fifth of the time is rest, unless the arm was once much stiller: then this path has little rest in it.
        const int Ticks = MotionLevel.WindowTicks - FilterStep.Ticks;
        var means = Enumerable.Range(0, Count / Ticks).Select(i => MeanMps(new(i * Ticks, (i + 1) * Ticks - 1))).Order().ToList();
        _quietestMps = Math.Min(_quietestEverMps, means[0]);
        RestlessMps = 2 * Math.Min(means[means.Count / 5], 3 * _quietestMps);
    }

    /// <summary>Keeps how still the arm has been in this path, to judge later ones by.</summary>
    public void RememberRest() => _quietestEverMps = _quietestMps;

    public Vec3 TravelM(int from, int to, bool alongTable = false) =>
        _positionM[to] - _positionM[from] is var travelM && alongTable ? travelM with { Z = 0 } : travelM;

    public double DistanceM(int from, int to) => TravelM(from, to).Length;

    /// <summary>The furthest that the wrist gets from where a stretch begins.</summary>
    public double SpanM(Stretch within) => DistanceM(within.First, Best(within, i => DistanceM(within.First, i)));

    public double LengthM(Stretch within) => MeanMps(within) * Grid.TimeS(within.Ticks);

    public double MeanMps(Stretch within) => new ArraySegment<double>(_speedMps, within.First, within.Ticks).Average();

    public double PeakMps(Stretch within) => _speedMps[Fastest(within)];

    public double ThresholdMps(Stretch movement) =>
        Math.Max(Math.Max(LeastThresholdMps, RestlessMps), ThresholdShare * PeakMps(movement));

    public int Fastest(Stretch within) => Best(within, i => _speedMps[i]);

    public int Slowest(Stretch within) => Best(within, i => -_speedMps[i]);

    /// <summary>The runs at or below a speed that last long enough.</summary>
    public IEnumerable<Stretch> Pauses(Stretch within, double thresholdMps, int leastTicks)
    {
        for (var first = within.First; first <= within.Last; first++)
        {
            var end = first;
            while (end <= within.Last && _speedMps[end] <= thresholdMps) end++;
            if (end - first >= leastTicks) yield return new(first, end - 1);
            first = end;
        }
    }
}
