using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Reliability;

/// <summary>The rank test of whether groups come from one distribution, corrected for ties.</summary>
/// <param name="H">The statistic.</param>
/// <param name="P">From the chi-squared approximation, which wants about five values in each group.</param>
internal readonly record struct KruskalWallis(double H, double P)
{
    public static KruskalWallis Of(IReadOnlyList<double[]> groups)
    {
        var ranks = groups.SelectMany(group => group).Ranks(RankDefinition.Average);
        var (middle, between, first) = ((ranks.Length + 1) / 2.0, 0.0, 0);
        foreach (var group in groups)
        {
            between += group.Length * Math.Pow(ranks.Skip(first).Take(group.Length).Average() - middle, 2);
            first += group.Length;
        }

        // Dividing by the ranks' own variance is the correction for ties.
        var h = between == 0 ? 0 : between / ranks.Variance();
        return new(h, h == 0 ? 1 : SpecialFunctions.GammaUpperRegularized((groups.Count - 1) / 2.0, h / 2));
    }
}
