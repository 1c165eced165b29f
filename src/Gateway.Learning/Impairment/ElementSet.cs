using Gateway.Learning.Clustering;
using Gateway.Motion.Submovements;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Impairment;

/// <summary>The elements of one free-movement assessment, and the features of section II-F of Oubre 2020.</summary>
internal sealed class ElementSet
{
    private static readonly string[] Sets = ["all", "homogeneous", "outlier"];
    private static readonly string[] Measures = ["peaks", "peakPosition", "skewness", "meanSpeedMps", "durationS", "distanceM"];

    private readonly double _elementsPerS;

    // Sorted once, since every fold of a cross-validation splits the same elements anew.
    private readonly (double[] Values, int[] Elements)[] _sortedMeasures;

    public ElementSet(
        IReadOnlyList<double> durationsS,
            IReadOnlyList<double> distancesM,
            ReadOnlyMemory<byte> packedShapes,
            double elementsPerS)
    {
        (Packed, Shapes, _elementsPerS) = (packedShapes, PackedShapes.Unpack(packedShapes.Span), elementsPerS);
        var shapes = Enumerable.Range(0, Shapes.Count).Select(index => ElementShape.Of(Shapes[index])).ToList();
        _sortedMeasures =
        [
            Sort(shapes.Select(shape => (double)shape.Peaks())),
            Sort(shapes.Select(shape => shape.PeakPosition())),
            Sort(shapes.Select(shape => shape.Skewness())),
            Sort(distancesM.Zip(durationsS, (distanceM, durationS) => distanceM / durationS)),
            Sort(durationsS),
            Sort(distancesM),
        ];
    }

    /// <summary>What <see cref="Describe"/> gives, in its order.</summary>
    public static string[] Statistics { get; } = ["mean", "sd", "iqr", "p10", "p50", "p90"];

    public static string[] FeatureNames { get; } =
    [
        .. from set in Sets from measure in Measures from statistic in Statistics select $"{set}.{measure}.{statistic}",
        .. Statistics.Select(statistic => "homogeneous.shapeSd." + statistic),
        "elementsPerS",
        "homogeneousFraction",
    ];

    public ReadOnlyMemory<byte> Packed { get; }

    public PointCloud Shapes { get; }

    /// <summary>In the order of <see cref="FeatureNames"/>. Those of an empty set are NaN.</summary>
    public double[] Features(bool[] isHomogeneous)
    {
        var features = new List<double>(FeatureNames.Length);
        var chosen = new List<double>(Shapes.Count);
        foreach (var wanted in (bool?[])[null, true, false])
        {
            foreach (var (values, elements) in _sortedMeasures)
            {
                chosen.Clear();
                for (var i = 0; i < values.Length; i++)
                {
                    if (wanted is null || isHomogeneous[elements[i]] == wanted) chosen.Add(values[i]);
                }

                features.AddRange(Describe([.. chosen]));
            }
        }

        var spread = HomogeneousSet.Spread(Shapes, isHomogeneous, ofMembers: true);
        double[] shapeSd = [.. (spread.StandardDeviation() ?? []).Order()];
        return [.. features, .. Describe(shapeSd), _elementsPerS, (double)spread.Count / Shapes.Count];
    }

    private static (double[] Values, int[] Elements) Sort(IEnumerable<double> measure)
    {
        var values = measure.ToArray();
        var elements = Enumerable.Range(0, values.Length).ToArray();
        Array.Sort(values, elements);
        return (values, elements);
    }

    public static double[] Describe(double[] sorted)
    {
        double Quantile(double share) => SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);
        var mean = sorted.Length > 0 ? sorted.Average() : double.NaN;
        var squares = 0.0;
        foreach (var value in sorted) squares += (value - mean) * (value - mean);
        var sd = Math.Sqrt(squares / sorted.Length);
        return [mean, sd, Quantile(0.75) - Quantile(0.25), Quantile(0.1), Quantile(0.5), Quantile(0.9)];
    }
}
