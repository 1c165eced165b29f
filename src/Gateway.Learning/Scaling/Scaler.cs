using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Scaling;

/// <summary>Centres and scales each feature. A feature that does not vary is only centred. It can be stored as JSON.</summary>
internal sealed record Scaler(double[] Centres, double[] Spreads)
{
    /// <summary>By mean and population standard deviation, as scikit-learn's <c>StandardScaler</c>.</summary>
    public static Scaler Standard(double[][] rows) => Fit(rows, column => (column.Mean(), column.PopulationStandardDeviation()));

    /// <summary>By median and interquartile range, as scikit-learn's <c>RobustScaler</c>.</summary>
    public static Scaler Robust(double[][] rows) =>
        Fit(rows, column => (Quantile(column, 0.5), Quantile(column, 0.75) - Quantile(column, 0.25)));

    public void Apply(ReadOnlySpan<double> row, Span<double> scaled)
    {
        for (var i = 0; i < Centres.Length; i++) scaled[i] = (row[i] - Centres[i]) / Spreads[i];
    }

    public double[] Apply(double[] row)
    {
        var scaled = new double[Centres.Length];
        Apply(row, scaled);
        return scaled;
    }

    public double[][] Apply(double[][] rows) => Array.ConvertAll(rows, Apply);

    /// <summary>For checks on load: the scaler is whole, and takes rows of this length.</summary>
    public bool Fits(int featureCount) =>
        Vectors.AreFinite(Centres, featureCount) && Vectors.AreFinite(Spreads, featureCount) && Spreads.All(spread => spread > 0);

    private static Scaler Fit(double[][] rows, Func<double[], (double Centre, double Spread)> describe)
    {
        var columns = rows[0].Select((_, feature) => describe(Array.ConvertAll(rows, row => row[feature]))).ToList();

        // A spread as small as the rounding of the values themselves is no spread.
        return new(
            [.. columns.Select(column => column.Centre)],
            [.. columns.Select(column => column.Spread > 1e-14 * Math.Max(1, Math.Abs(column.Centre)) ? column.Spread : 1)]);
    }

    private static double Quantile(double[] column, double share) => column.QuantileCustom(share, QuantileDefinition.R7);
}
