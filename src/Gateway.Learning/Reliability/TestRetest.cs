using MathNet.Numerics.Distributions;

namespace Gateway.Learning.Reliability;

/// <summary>
/// The reliability of one measure, from a two-way analysis of variance of people by visits (Shrout and Fleiss, 1979).
/// </summary>
/// <param name="Mean">Of all scores.</param>
/// <param name="Icc">ICC(3,1): consistency of a single visit.</param>
/// <param name="IccLow">The lower end of its 95 % confidence interval.</param>
/// <param name="IccHigh">The upper end.</param>
/// <param name="IccAverage">
/// ICC(3,k): consistency of the mean of all visits; null when the people's means are all the same.
/// </param>
/// <param name="Sd">Of all scores.</param>
internal sealed record TestRetest(double Mean, double Icc, double IccLow, double IccHigh, double? IccAverage, double Sd)
{
    /// <summary>The standard error of measurement of one visit.</summary>
    public double Sem => Sd * Math.Sqrt(1 - Icc);

    /// <summary>As Lakerveld (2021) works it out, from the reliability of the mean of all visits.</summary>
    public double? SemAverage => IccAverage is { } icc ? Sd * Math.Sqrt(1 - icc) : null;

    /// <summary>The least difference between two visits that noise would give less than one time in twenty.</summary>
    public double SmallestDetectableChange => 1.96 * Math.Sqrt(2) * Sem;

    /// <summary>From a row for each of at least two people, with at least two visits. Null when only the visits differ.</summary>
    public static TestRetest? Of(IReadOnlyList<double[]> scores)
    {
        var (people, visits) = (scores.Count, scores[0].Length);
        var mean = scores.Average(person => person.Average());
        var visitMeans = Enumerable.Range(0, visits).Select(visit => scores.Average(person => person[visit])).ToArray();
        var (peopleDf, errorDf) = (people - 1, (people - 1) * (visits - 1));

        var betweenPeople = visits * scores.Sum(person => Square(person.Average() - mean)) / peopleDf;
        var error =
            scores.Sum(person => person.Zip(visitMeans, (score, visit) => Square(score - person.Average() - visit + mean)).Sum())
            / errorDf;
        var rounding = Square(1e-12 * mean);
        if (betweenPeople + error <= rounding) return null;

        double IccAt(double errorScale) =>
            (betweenPeople - error * errorScale) / (betweenPeople + (visits - 1) * error * errorScale);
        var variance = scores.Sum(person => person.Sum(score => Square(score - mean))) / (people * visits - 1);
        return new(
            mean,
            IccAt(1),
            IccAt(UpperF(peopleDf, errorDf)),
            IccAt(1 / UpperF(errorDf, peopleDf)),
            betweenPeople > rounding ? 1 - error / betweenPeople : null,
            Math.Sqrt(variance));
    }

    /// <summary>Null when the mean is zero, or only rounding keeps it from that.</summary>
    public double? PercentOfMean(double? error) => Math.Abs(Mean) > 1e-9 * Sd ? 100 * error / Math.Abs(Mean) : null;

    /// <summary>The 97.5th percentile of F, by way of the beta distribution, whose search cannot run out of range.</summary>
    private static double UpperF(int numeratorDf, int denominatorDf)
    {
        var share = Beta.InvCDF(numeratorDf / 2.0, denominatorDf / 2.0, 0.975);
        return denominatorDf * share / (numeratorDf * (1 - share));
    }

    private static double Square(double value) => value * value;
}
