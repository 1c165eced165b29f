using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Gateway.Measures.Assessments.Ladder;

/// <summary>How healthy people do one task.</summary>
/// <param name="Task">The task's id.</param>
/// <param name="Measures">For each measure, every person's mean, with the people in one order throughout.</param>
internal sealed record HealthyTask(string Task, IReadOnlyDictionary<string, double[]> Measures)
{
    public const int LeastPeople = 5;

    public int People() => Measures.Values.First().Length;

    /// <summary>Healthy standard deviations from the healthy mean.</summary>
    public double ZScore(string measure, double value) => ZScore(measure, value, Measures[measure]);

    /// <summary>
    /// The Euclidean length of z-scores over the root of their number, so that tasks with fewer sensors compare.
    /// </summary>
    public static double Distance(IEnumerable<double> zScores) => zScores.RootMeanSquare();

    /// <summary>
    /// The 95 % prediction limit of a new healthy person's distance, from each person's distance to the others.
    /// </summary>
    public double HealthyWithin(IReadOnlyList<string> measures)
    {
        var people = People();
        var distances = Enumerable.Range(0, people).Select(person => Distance(measures.Select(measure =>
            ZScore(measure, Measures[measure][person], [.. Measures[measure].Where((_, other) => other != person)])))).ToList();
        var spread = distances.StandardDeviation() * Math.Sqrt(1 + 1.0 / people);
        return distances.Mean() + StudentT.InvCDF(0, 1, people - 1, 0.95) * spread;
    }

    private static double ZScore(string measure, double value, double[] healthy) =>
        (value - healthy.Mean()) / Math.Max(healthy.StandardDeviation(), RankedMeasures.LeastSd[measure]);
}
