using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;

namespace Gateway.Pipeline.Submovements;

/// <summary>Adds up one wrist's coverage and elements.</summary>
internal sealed class ElementTally(Site site)
{
    /// <summary>By <see cref="VelocityState"/>.</summary>
    private static readonly string[] Gaps =
        [ElementGaps.NoSignal, ElementGaps.NoGyroscope, ElementGaps.Saturated, ElementGaps.ShortSegment];

    private readonly int[] _ticksByState = new int[Gaps.Length + 1];
    private readonly ShapeSpread _shapes = new();
    private int _signalTicks, _bodyFrameTicks, _peaks, _singlePeaked;
    private double _durationS, _distanceM, _speedMps;

    public bool HasSignal => _signalTicks > 0;

    public void Add(in VelocitySample sample)
    {
        _ticksByState[(int)sample.State]++;
        if (sample.State != VelocityState.NoSignal) _signalTicks++;
        if (sample is { State: VelocityState.Measured, Forward: not null }) _bodyFrameTicks++;
    }

    public void Add(in Element element)
    {
        var peaks = element.Shape.Peaks();
        _shapes.Add(element.Shape);
        _peaks += peaks;
        _singlePeaked += peaks == 1 ? 1 : 0;
        _durationS += element.DurationS;
        _distanceM += element.DistanceM;
        _speedMps += element.MeanSpeedMps;
    }

    public WristElements Summary()
    {
        var measuredTicks = _ticksByState[(int)VelocityState.Measured];
        var mainGap = Enumerable.Range(0, Gaps.Length).MaxBy(state => _ticksByState[state]);
        double? Mean(double sum, int decimals) => _shapes.Count > 0 ? Math.Round(sum / _shapes.Count, decimals) : null;
        return new()
        {
            Site = site.Name(),
            SignalS = Grid.TimeS(_signalTicks),
            MeasuredS = Grid.TimeS(measuredTicks),
            BodyFrameS = Grid.TimeS(_bodyFrameTicks),
            Unmeasured = _ticksByState[mainGap] > 0 ? Gaps[mainGap] : null,
            Count = measuredTicks > 0 ? _shapes.Count : null,
            DistanceM = measuredTicks > 0 ? Math.Round(_distanceM, 3) : null,
            MeanDurationS = Mean(_durationS, 3),
            MeanDistanceM = Mean(_distanceM, 4),
            MeanSpeedMps = Mean(_speedMps, 4),
            MeanPeaks = Mean(_peaks, 2),
            SinglePeakFraction = Mean(_singlePeaked, 3),
            MeanShape = Rounded(_shapes.Mean()),
            ShapeSd = Rounded(_shapes.StandardDeviation()),
        };
    }

    /// <summary>A shape as fine as a drawing needs it.</summary>
    public static double[]? Rounded(double[]? shape) => shape?.Select(point => Math.Round(point, 2)).ToArray();
}
