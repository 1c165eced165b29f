using Gateway.Measures.Assessments;
using Gateway.Messages;
using MathNet.Numerics.Statistics;

namespace Gateway.Studies.Reliability;

/// <summary>Correlates each task's speed profiles between visits (Lakerveld 2021).</summary>
internal static class ProfileAgreement
{
    private const int ProfilePoints = 101;

    /// <summary>
    /// Every pair of these first visits is compared, and later ones only with the one before, which bounds the list.
    /// </summary>
    private const int FullyPairedVisits = 4;

    /// <param name="assessments">Those without a profile, as of free movement, play no part.</param>
    /// <param name="visits">How many of each person's first visits to use; null for the number that uses the most data.</param>
    public static List<ProfileReliability> Of(IEnumerable<FiledAssessment> assessments, int? visits)
    {
        var results = new List<ProfileReliability>();
        foreach (var task in VisitScores.VisitsOfEach(assessments).GroupBy(person => person.Task))
        {
            var people = task
                .Select(person => person.Visits.Select(visit => visit.SpeedProfileMps!).TakeWhile(HasShape).ToArray())
                .ToList();
            var count = visits ?? ReliabilityAnalysis.BestCount([.. people.Select(person => person.Length)]);
            people.RemoveAll(person => person.Length < count);
            if (people.Count < 2) continue;
            results.AddRange(
                from first in Enumerable.Range(0, count)
                from second in Enumerable.Range(first + 1, count - first - 1)
                where second < FullyPairedVisits || second == first + 1
                select Compare(task.Key, people, first, second));
        }

        return results;
    }

    /// <summary>A flat profile has no correlation.</summary>
    private static bool HasShape(IReadOnlyList<double>? profileMps) =>
        profileMps is { Count: ProfilePoints } && profileMps.Variance() is > 0 and < double.PositiveInfinity;

    private static ProfileReliability Compare(string task, List<IReadOnlyList<double>[]> people, int first, int second)
    {
        IEnumerable<double> GroupMean(int visit) =>
            Enumerable.Range(0, ProfilePoints).Select(point => people.Average(person => person[visit][point]));
        var own = people.ConvertAll(person => Correlation.Pearson(person[first], person[second]));
        var group = Correlation.Pearson(GroupMean(first), GroupMean(second));
        return new()
        {
            Task = task,
            People = people.Count,
            FirstVisit = first + 1,
            SecondVisit = second + 1,
            GroupCorrelation = double.IsFinite(group) ? Math.Round(group, 3) : null,
            MedianCorrelation = Math.Round(own.Median(), 3),
            LeastCorrelation = Math.Round(own.Min(), 3),
        };
    }
}
