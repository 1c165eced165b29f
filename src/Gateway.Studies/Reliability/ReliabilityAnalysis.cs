using Gateway.Learning.Reliability;
using Gateway.Measures;
using Gateway.Messages;
using MathNet.Numerics;

namespace Gateway.Studies.Reliability;

/// <summary>Works out the test-retest reliability of each measure of each task.</summary>
internal static class ReliabilityAnalysis
{
    /// <param name="scores">In any order.</param>
    /// <param name="visits">How many of each person's first visits to use; null for the number that uses the most data.</param>
    /// <param name="warn">Told of whatever is left out.</param>
    public static List<MeasureReliability> Of(IEnumerable<VisitScore> scores, int? visits, Action<string> warn)
    {
        var results = new List<MeasureReliability>();
        foreach (var measure in scores.GroupBy(score => (score.Task, score.Measure)))
        {
            var name = $"{measure.Key.Task} {measure.Key.Measure}".Trim();
            var people = measure.GroupBy(score => score.Person).ToDictionary(person => person.Key, UnbrokenVisits);
            var count = visits ?? BestCount([.. people.Values.Select(person => person.Length)]);
            var table = people.Values.Where(person => person.Length >= count).Select(person => person[..count]).ToList();
            if (table.Count < 2)
            {
                warn($"{name} is left out: fewer than 2 people have it at each of their first {count} visits.");
                continue;
            }

            var lacking = people.Keys.Where(person => people[person].Length < count).ToList();
            var named = string.Join(", ", lacking.Take(10));
            if (lacking.Count > 0) warn($"{name} leaves out {lacking.Count} who lack one of the first {count} visits: {named}.");
            if (TestRetest.Of(table) is { } retest) results.Add(Describe(measure.Key.Task, measure.Key.Measure, table, retest));
            else warn($"{name} is left out: everyone has the same values, so it has no ICC.");
        }

        return results;
    }

    /// <summary>From how many visits each person has, the count that gives the error term the most degrees of freedom.</summary>
    public static int BestCount(int[] visitsOfEach) =>
        Enumerable.Range(2, Math.Max(1, visitsOfEach.Max() - 1))
            .MaxBy(count => Math.Max(0, visitsOfEach.Count(visits => visits >= count) - 1) * (count - 1));

    /// <summary>The mean of each visit, up to the first that is missing.</summary>
    private static double[] UnbrokenVisits(IEnumerable<VisitScore> person) =>
    [
        .. person.GroupBy(score => score.Visit, score => score.Value)
            .OrderBy(visit => visit.Key)
            .TakeWhile((visit, index) => visit.Key == index)
            .Select(visit => visit.Average()),
    ];

    private static MeasureReliability Describe(string? task, string measure, List<double[]> table, TestRetest retest)
    {
        var visits = table[0].Length;
        var ranks =
            KruskalWallis.Of([.. Enumerable.Range(0, visits).Select(visit => table.Select(person => person[visit]).ToArray())]);
        return new()
        {
            Task = task,
            Measure = measure,
            People = table.Count,
            Visits = visits,
            Mean = Digits.Four(retest.Mean),
            Icc = Math.Round(retest.Icc, 3),
            IccLow = Math.Round(retest.IccLow, 3),
            IccHigh = Math.Round(retest.IccHigh, 3),
            IccAverage = retest.IccAverage?.Round(3),
            Sem = Digits.Four(retest.Sem),
            SemPercent = retest.PercentOfMean(retest.Sem)?.Round(1),
            SemAverage = retest.SemAverage is { } semAverage ? Digits.Four(semAverage) : null,
            SemAveragePercent = retest.PercentOfMean(retest.SemAverage)?.Round(1),
            SmallestDetectableChange = Digits.Four(retest.SmallestDetectableChange),
            KruskalWallisH = Math.Round(ranks.H, 3),
            KruskalWallisP = Digits.Four(ranks.P),
        };
    }
}
