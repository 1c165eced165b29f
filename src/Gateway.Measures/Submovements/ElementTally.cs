using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Submovements;

namespace Gateway.Measures.Submovements;

/// <summary>Adds up one wrist's coverage and elements.</summary>
internal sealed class ElementTally(Site site)
{
    private readonly ShapeSpread _shapes = new();
    private int _peaks, _singlePeaked;
    private double _durationS, _distanceM, _speedMps;

    public VelocityCoverage Coverage { get; } = new();

    public void Add(in Element element)
    {
        var shape = element.Shape;
        var peaks = shape.Peaks();
        _shapes.Add(shape);
        _peaks += peaks;
        _singlePeaked += peaks == 1 ? 1 : 0;
        _durationS += element.DurationS;
        _distanceM += element.DistanceM;
        _speedMps += element.MeanSpeedMps;
    }

    public WristElements Summary()
    {
        double? Mean(double sum, int decimals) => _shapes.Count > 0 ? Math.Round(sum / _shapes.Count, decimals) : null;
        return new()
        {
            Site = site.Name(),
            SignalS = Coverage.SignalS,
            MeasuredS = Coverage.MeasuredS,
            BodyFrameS = Coverage.BodyFrameS,
            Unmeasured = Coverage.MainGap,
            Count = Coverage.MeasuredS > 0 ? _shapes.Count : null,
            DistanceM = Coverage.MeasuredS > 0 ? Math.Round(_distanceM, 3) : null,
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
