using Gateway.Learning.ArmUse;
using Gateway.Messages;
using Gateway.Motion.ArmUse;
using Gateway.Studies.ArmUse;

namespace Gateway.Accuracy.ArmUse;

/// <summary>The default measure on every labelled set, beside GMAC 2024 and the shipped model.</summary>
internal sealed class DefaultUseStudy : IAccuracyStudy
{
    private static readonly string[] Compared = [UseMeasures.Gmac, UseMeasures.Gmac2024, UseMeasures.Learned];

    public int Order => 39;

    public string Title => "Arm use";

    public static List<LimbScore> Scores(string measure) =>
    [
        .. LearnedUseStudy.People.SelectMany(person => person.ToLimbs(FeatureSet.Axes)
            .Select(limb => FixedScores.Of(measure, person, limb)!)),
    ];

    public Task<string> ReportAsync()
    {
        var tuning = new GmacTuning();
        var (leftOut, checks) = (tuning.LeftOut(), Array.ConvertAll(Compared, measure => new UseChecks(measure)));
        var activities =
            Array.ConvertAll(checks, check => check.Tally([LabelledRecording.Household, .. LabelledRecording.Postures]));
        var (gmac, gmac2024) = (Scores(UseMeasures.Gmac), Scores(UseMeasures.Gmac2024));

        var affected = string.Join(", ", UseTally.Youdens(leftOut, affectedOnly: true).Select(index => $"{index:0.00}"));
        var isShipped = tuning.ChosenOnAll == new GmacSettings() ? "are" : $"are NOT {tuning.ChosenOnAll},";

        string Youden(string name, string target, bool affectedOnly) =>
            $"| {name} | {target} | {UseTally.MedianYouden(leftOut, affectedOnly):0.00} "
            + $"| {LearnedUseStudy.MedianYouden(gmac, affectedOnly):0.00} "
            + $"| {LearnedUseStudy.MedianYouden(gmac2024, affectedOnly):0.00} | [below](#the-learned-measure) |";
        string Activity(string name, string target, Func<List<UseTally>, double> share) =>
            $"| {name} | {target} | {string.Join(" | ", activities.Prepend(leftOut).Select(share).Select(Percent))} |";
        string Check(string name, string target, Func<UseChecks, string> figure, string whenLeftOut = "") =>
            $"| {name} | {target} | {whenLeftOut} | {string.Join(" | ", checks.Select(figure))} |";
        string Gaps(string name, List<LabelledRecording> recordings) => Check(
            $"a third cut out in gaps of 0.7 to 20 s: {name}", "≤ 2 points", check => $"{check.GapPoints(recordings):0.0}");
        string Moving(string name, string set, int slower, string whenLeftOut = "")
        {
            var recordings = LabelledRecording.Movements(set, slower);
            return Check(name, "", check => Percent(UseTally.Share(check.Tally(recordings))), whenLeftOut);
        }

        return Task.FromResult($"""
            The default, `gmac`, on [these recordings](testing.md#recordings), with each wrist measured as the affected one.
            In the column *left out*, each person is scored with the best of {GmacTuning.Candidates.Count} settings on all
            the other people of all the sets. The shipped settings {isShipped} the best on everyone. The measure's form was
            chosen with everyone in view, so [expect a little less](methods/arm-use.md#the-default-measure) on new people.

            | | Target | `gmac`, left out | `gmac`, as shipped | `gmac2024` | `learned` |
            |---|---|---|---|---|---|
            {Youden("therapists' labels: median Youden index of 30 limbs", "≥ 0.55", affectedOnly: false)}
            {Youden("of the 5 affected limbs", "≥ 0.40", affectedOnly: true)}
            {Activity("use in chores: mean of the next four", "≥ 75 %", UseTally.MeanOfChores)}
            {string.Join('\n', UseTally.Chores.Select(chore => Activity(chore, "", tallies => UseTally.Share(tallies, chore))))}
            {Activity("brush-teeth", "", tallies => UseTally.Share(tallies, "brush-teeth"))}
            {Activity("use in walking, one wrist sensor alone", "≤ 5 %", tallies => UseTally.Share(tallies, "walk"))}
            {Activity("use in sitting, standing or lying: the worst wrist", "≤ 3 %", tallies => UseTally.WorstRest(tallies))}
            {Activity("the same, with back and side apart", "", tallies => UseTally.WorstRest(tallies, apart: true))}
            {Moving("use in drinking, virtual sensors", "drinking", 1)}
            {Moving("the same, three times slower", "drinking", 3, Percent(UseTally.Share(leftOut, UseTally.SlowDrinking)))}
            {Moving("use in reaching, virtual sensors", "reach", 1)}
            {Moving("the same, three times slower", "reach", 3)}
            {Check("affected over other arm, 27 drinkers mirrored", "1.00 ± 0.05", check => Range(check.MirroredRatios()))}
            {Check("one computed lift of 1.5 s", "≤ 6 s", check => $"{check.LiftS()} s")}
            {Check("90 s of computed tremor, 2.5 to 8 Hz, 2 to 10 mm", "0 s", check => $"{check.TremorS()} s")}
            {Gaps("household", [LabelledRecording.Household])}
            {Gaps("drinking", LabelledRecording.Movements("drinking"))}

            - The five affected limbs, left out: {affected}. Their median is one person's score.
            - The therapists' labels are of 10 controls and 5 people with hemiparesis (David et al. 2021; Subash et al. 2022), in
              windows of 0.25 s. `gmac2024` is approximated from those windows.
            - The chores are healthy people's, on a coarse sensor. A label covers a whole trial, so 100 % is not expected. Eating
              is part of the target, but the recordings at hand hold no meal.
            - Sitting, standing and lying are those of 4 healthy people. The worst wrist really moves twice while its owner lies.
            - Of their walking, {Percent(UseTally.Share(activities[0], "walking", "treadmill"))} counts as use with a sternum
              sensor, and {Percent(UseTally.Share(leftOut, "walking", "treadmill"))} without one.
            """);
    }

    private static string Percent(double share) => share < 0.1 ? $"{100 * share:0.0} %" : $"{100 * share:0} %";

    private static string Range(List<double> ratios) =>
        $"{ratios.Where(double.IsFinite).Min():0.00} to {ratios.Where(double.IsFinite).Max():0.00}";
}
