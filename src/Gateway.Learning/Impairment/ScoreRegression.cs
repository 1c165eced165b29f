using Gateway.Learning.Scaling;
using Gateway.Learning.SupportVectors;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Impairment;

/// <summary>A feature that a regression uses, with the least and the most that it saw of it.</summary>
internal sealed record ChosenFeature(string Name, double Least, double Most);

/// <summary>
/// From an assessment's features to a Fugl-Meyer score: selection, robust scaling and an RBF SVR. It can be stored as JSON.
/// </summary>
internal sealed record ScoreRegression(ChosenFeature[] Features, Scaler Scaler, double Cost, KernelMachine Machine)
{
    public const int BestScore = 66;

    private const int InnerFolds = 5;

    /// <summary>
    /// A few people cannot span everyone, so a feature may pass their range by this share of it and still be usual.
    /// </summary>
    private const double RangeMargin = 0.2;

    private static readonly double[] Costs = [5, 10, 20, 50, 100];

    /// <param name="names">Of the features. A model that is stored has <see cref="ElementSet.FeatureNames"/>.</param>
    /// <param name="rows">In the order of the names; NaN where a feature is missing.</param>
    /// <param name="scores">One for each row.</param>
    /// <param name="people">Whose each row is; at least two people.</param>
    public static ScoreRegression Fit(string[] names, double[][] rows, double[] scores, int[] people)
    {
        var medians = rows[0]
            .Select((_, feature) => rows.Select(row => row[feature]).Where(double.IsFinite).DefaultIfEmpty().Median())
            .ToArray();
        var whole = Array.ConvertAll(
            rows, row => row.Select((value, feature) => double.IsFinite(value) ? value : medians[feature]).ToArray());
        var chosen = CorrelationSelection.Select(whole, scores);
        var narrow = Array.ConvertAll(whole, row => Array.ConvertAll(chosen, feature => row[feature]));
        var scaler = Scaler.Robust(narrow);
        var scaled = scaler.Apply(narrow);
        var kernel = new Kernel(KernelKind.Rbf, Gamma: 1.0 / chosen.Length);
        var cost = Costs.MinBy(candidate => InnerError(scaled, scores, people, kernel, candidate));
        return new(
            [.. chosen.Select(feature => new ChosenFeature(
                names[feature], whole.Min(row => row[feature]), whole.Max(row => row[feature])))],
            scaler,
            cost,
            Svr.Fit(scaled, scores, kernel, cost));
    }

    /// <summary>From 0 to 66. A missing feature is taken as its median, which is the scaler's centre.</summary>
    public double Estimate(double[] features) => Estimate(features, ElementSet.FeatureNames);

    public double Estimate(double[] features, string[] names)
    {
        var scaled = Scaler.Apply(Array.ConvertAll(Features, feature => ValueOf(feature, features, names)));
        return Math.Clamp(Machine.Evaluate(Array.ConvertAll(scaled, value => double.IsFinite(value) ? value : 0)), 0, BestScore);
    }

    /// <summary>The chosen features that are missing, or well outside what was seen.</summary>
    public IEnumerable<string> UnusualFeatures(double[] features) =>
        from feature in Features
        let margin = RangeMargin * (feature.Most - feature.Least)
        let value = ValueOf(feature, features, ElementSet.FeatureNames)
        where !(value >= feature.Least - margin && value <= feature.Most + margin)
        select feature.Name;

    public bool IsWhole() => Features is { Length: > 0 }
        && Features.All(feature => ElementSet.FeatureNames.Contains(feature?.Name) && feature?.Least <= feature?.Most)
        && Scaler.Fits(Features.Length)
        && Machine.Fits(Features.Length);

    private static double ValueOf(ChosenFeature feature, double[] features, string[] names) =>
        features[Array.IndexOf(names, feature.Name)];

    /// <summary>
    /// The study took the C with the least training error, which is always the largest; this leaves people out instead.
    /// </summary>
    private static double InnerError(double[][] rows, double[] scores, int[] people, Kernel kernel, double cost)
    {
        var folds = Enumerable.Range(0, rows.Length).GroupBy(row => people[row] % InnerFolds);
        return folds.Sum(heldOut =>
        {
            var rest = Enumerable.Range(0, rows.Length).Except(heldOut).ToArray();
            var machine = Svr.Fit(
                Array.ConvertAll(rest, row => rows[row]), Array.ConvertAll(rest, row => scores[row]), kernel, cost);
            return heldOut.Sum(row => Math.Pow(machine.Evaluate(rows[row]) - scores[row], 2));
        });
    }
}
