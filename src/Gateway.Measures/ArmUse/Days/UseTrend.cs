using Gateway.Messages;
using Gateway.Motion;
using MathNet.Numerics.Statistics;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Finds a sustained fall in use: three valid days running, each well below the median of the valid days before.
/// </summary>
internal static class UseTrend
{
    private const int LowDays = 3, LeastUsualDays = 4, MostUsualDays = 14;

    /// <summary>Below this, a fall by any share is within the measure's own error.</summary>
    private const double LeastUsualMinutes = 10;

    /// <summary>A day that awaits a log may lack just the hours in which the patient was out and about.</summary>
    public static bool IsSettledAndValid(this UseDay day) => day is { Valid: true, AwaitedSites: null };

    /// <summary>
    /// A message for each arm whose fall the last of the days completes. With an affected side, only that arm counts.
    /// </summary>
    public static IEnumerable<string> NewFalls(IReadOnlyList<UseDay> recorded, double fallFraction)
    {
        var last = recorded[^1];
        if (!last.IsSettledAndValid()) yield break;

        var alike = recorded.Where(day => day.IsSettledAndValid()
            && (day.Measure, day.Model, day.AffectedSide) == (last.Measure, last.Model, last.AffectedSide));
        var watched = Sites.ParseSide(last.AffectedSide ?? "") is { } affected ? [affected] : Sites.Sides;
        foreach (var side in watched.Where(side => Arm(last, side) is not null))
        {
            var days = alike.Select(day => Arm(day, side)).OfType<ArmDay>().ToArray();

            // A fall that was already found within the last week of valid days is the same fall.
            var isNew = Enumerable.Range(1, 7).All(back => UsualBeforeFall(days.SkipLast(back), fallFraction) is null);
            if (!isNew || UsualBeforeFall(days, fallFraction) is not { } usualMinutes) continue;
            yield return $"Use of the {side.Name()} arm has been low for {LowDays} valid days: "
                + $"{days[^LowDays..].Select(UseMinutes).Median():0} min a day, against a usual {usualMinutes:0}. "
                + "Ask the patient how they are.";
        }
    }

    private static ArmDay? Arm(UseDay day, Side side) => side == Side.Left ? day.Left : day.Right;

    private static double UseMinutes(ArmDay day) => day.UseMinutes ?? 0;

    /// <summary>
    /// The usual minutes of use, if the last days are low; otherwise null. They must be low in minutes and as a share of the
    /// measured time, since shorter wear lowers only the one, and wear in bed only the other.
    /// </summary>
    private static double? UsualBeforeFall(IEnumerable<ArmDay> days, double fallFraction)
    {
        var usual = days.SkipLast(LowDays).TakeLast(MostUsualDays).ToList();
        if (usual.Count < LeastUsualDays) return null;

        bool IsLow(Func<ArmDay, double> figure) =>
            days.TakeLast(LowDays).Max(figure) < (1 - fallFraction) * usual.Select(figure).Median();
        var usualMinutes = usual.Select(UseMinutes).Median();
        return usualMinutes >= LeastUsualMinutes && IsLow(UseMinutes) && IsLow(day => UseMinutes(day) / day.MeasuredMinutes)
            ? usualMinutes
            : null;
    }
}
