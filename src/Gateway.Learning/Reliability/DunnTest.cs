using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Reliability;

/// <summary>Dunn's (1964) comparison of two groups after a Kruskal-Wallis test of several, corrected for ties.</summary>
internal static class DunnTest
{
    /// <summary>Two-sided, and not adjusted for the number of comparisons.</summary>
    public static double P(IReadOnlyList<double[]> groups, int first, int second)
    {
        var ranks = groups.SelectMany(group => group).Ranks(RankDefinition.Average);
        double MeanRank(int index) =>
            ranks.Skip(groups.Take(index).Sum(group => group.Length)).Take(groups[index].Length).Average();
        var difference = Math.Abs(MeanRank(first) - MeanRank(second));
        var variance = ranks.Variance() * (1.0 / groups[first].Length + 1.0 / groups[second].Length);
        return difference == 0 ? 1 : SpecialFunctions.Erfc(difference / Math.Sqrt(2 * variance));
    }
}
