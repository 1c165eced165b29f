using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Impairment;

/// <summary>
/// Correlation-based feature selection (Hall 1999) by Spearman's coefficient: features that follow the target and not each
/// other. The least useful is dropped until one is left, and the best subset on the way is kept.
/// </summary>
internal static class CorrelationSelection
{
    /// <summary>The indices of the chosen features, in order. One that does not vary is chosen only if none does.</summary>
    public static int[] Select(double[][] rows, double[] targets)
    {
        var ranks = rows[0].Select((_, feature) => UnitRanks(Array.ConvertAll(rows, row => row[feature]))).ToArray();
        var targetRanks = UnitRanks(targets);
        var relevance = Array.ConvertAll(ranks, feature => Math.Abs(Vectors.Dot(feature, targetRanks)));
        var likeness = Array.ConvertAll(ranks, one => Array.ConvertAll(ranks, other => Math.Abs(Vectors.Dot(one, other))));

        // Merit is the sum of relevances over the root of the sum of likenesses, each feature's to itself included.
        var kept = Enumerable.Range(0, ranks.Length).Where(feature => likeness[feature][feature] > 0).ToList();
        (int[] Features, double Merit) best = ([0], double.NegativeInfinity);
        while (kept.Count > 0)
        {
            var overlaps = kept.ToDictionary(feature => feature, feature => kept.Sum(other => likeness[feature][other]));
            var (allRelevance, allOverlap) = (kept.Sum(feature => relevance[feature]), overlaps.Values.Sum());
            var merit = allRelevance / Math.Sqrt(allOverlap);
            if (merit >= best.Merit) best = ([.. kept], merit);
            kept.Remove(kept.MaxBy(feature =>
                (allRelevance - relevance[feature]) / Math.Sqrt(allOverlap - 2 * overlaps[feature] + 1)));
        }

        return best.Features;
    }

    /// <summary>
    /// Ranks, centred and scaled so that the dot product of two is their correlation. All zero if the values are equal.
    /// </summary>
    private static double[] UnitRanks(double[] values)
    {
        var centred = Array.ConvertAll(values.Ranks(), rank => rank - (values.Length + 1) / 2.0);
        var length = Math.Sqrt(Vectors.Dot(centred, centred));
        return length > 0 ? Array.ConvertAll(centred, rank => rank / length) : centred;
    }
}
