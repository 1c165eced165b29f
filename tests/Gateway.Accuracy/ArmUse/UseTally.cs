using MathNet.Numerics.Statistics;

namespace Gateway.Accuracy.ArmUse;

/// <summary>What a measure called use, of the time that one wrist of one person spent at one activity.</summary>
internal sealed record UseTally(string Person, string Wrist, string Activity, int Called, int All)
{
    /// <summary>The therapists' two labels, as activities. A limb's wrist is <c>affected</c> or its side.</summary>
    public const string Use = "use", NonUse = "non-use", Affected = "affected";

    public const string SlowDrinking = "slow drinking";

    /// <summary>The public half of the household trials holds no meal.</summary>
    public static readonly string[] Chores = ["drink-glass", "pour-water", "comb-hair", "use-telephone"];

    public static double Share(IEnumerable<UseTally> tallies, params string[] activities)
    {
        var chosen = tallies.Where(tally => activities.Length == 0 || activities.Contains(tally.Activity)).ToList();
        return chosen.Sum(tally => tally.Called) / (double)chosen.Sum(tally => tally.All);
    }

    public static double MeanOfChores(List<UseTally> tallies) => Chores.Average(chore => Share(tallies, chore));

    /// <summary>Of any wrist's sitting, standing or lying; <paramref name="apart"/> takes back and side one at a time.</summary>
    public static double WorstRest(IEnumerable<UseTally> tallies, bool apart = false) => tallies
        .Where(tally => tally.Activity is "sitting" or "standing" or "lying-back" or "lying-side")
        .GroupBy(tally => (tally.Person, tally.Wrist, apart ? tally.Activity : tally.Activity.Split('-')[0]))
        .Max(posture => Share(posture));

    public static List<double> Youdens(IEnumerable<UseTally> tallies, bool affectedOnly = false) =>
    [
        .. tallies.Where(tally => tally.Activity is Use or NonUse && (tally.Wrist == Affected || !affectedOnly))
            .GroupBy(tally => (tally.Person, tally.Wrist)).OrderBy(limb => limb.Key)
            .Select(limb => Share(limb, Use) - Share(limb, NonUse)),
    ];

    public static double MedianYouden(IEnumerable<UseTally> tallies, bool affectedOnly = false) =>
        Youdens(tallies, affectedOnly).Median();
}
