using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Severity;

/// <summary>One assessment of one task, with the class that the clinic gave it.</summary>
internal sealed record SeverityCase(string Person, string Class, IReadOnlyDictionary<string, double> Features)
{
    /// <summary>Each feature's median over those that have it.</summary>
    public static IReadOnlyDictionary<string, double> Medians(IEnumerable<IReadOnlyDictionary<string, double>> all) =>
        all.SelectMany(features => features).GroupBy(feature => feature.Key, feature => feature.Value)
            .ToDictionary(values => values.Key, values => values.Median());

    /// <summary>
    /// Deals people into folds, class by class, so that each fold has its share of every class and nobody is in two.
    /// Returns each case's fold.
    /// </summary>
    public static int[] Deal(IReadOnlyList<SeverityCase> cases, int folds)
    {
        var foldOf = cases.OrderBy(one => one.Class, StringComparer.Ordinal).ThenBy(one => one.Person, StringComparer.Ordinal)
            .Select(one => one.Person).Distinct().Index().ToDictionary(person => person.Item, person => person.Index % folds);
        return [.. cases.Select(one => foldOf[one.Person])];
    }
}
