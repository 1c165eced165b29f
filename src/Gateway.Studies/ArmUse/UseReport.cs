using Gateway.Learning.ArmUse;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Studies.ArmUse;

/// <summary>Prints how well a measure agrees with the labels, beside those that need no training, on the same windows.</summary>
internal sealed class UseReport(TextWriter output, UseData data, IReadOnlyList<Limb> limbs)
{
    private const int MostImportantFeatures = 12;

    private readonly int _nameWidth = Math.Max(20, limbs.Max(limb => limb.Person.Length) + " right (affected)".Length);

    private readonly ILookup<string, LimbScore> _fixed = (
        from measure in NamedMeasures.Fixed
        from limb in limbs
        let score = FixedScores.Of(measure, data.People.Single(person => person.Id == limb.Person), limb)
        where score is not null
        select (measure, score)).ToLookup(one => one.measure, one => one.score);

    public void PrintFixedMeasures()
    {
        output.WriteLine("\nMeasures that need no training: medians over the limbs, with no allowance for wear or walking");
        output.WriteLine($"{"measure",-16}  limbs  sensitivity  specificity  Youden  affected limbs' Youden");
        foreach (var measure in NamedMeasures.Fixed)
        {
            var scores = _fixed[measure].ToList();
            output.WriteLine(
                $"{measure,-16}  {scores.Count,5}  {Median(scores, score => score.Sensitivity),11}  "
                + $"{Median(scores, score => score.Specificity),11}  {Median(scores, score => score.Youden),6}  "
                + $"{Median(scores.Where(score => score.IsAffected), score => score.Youden),22}");
        }

        if (NamedMeasures.Fixed.Any(measure => _fixed[measure].Count() < limbs.Count))
        {
            output.WriteLine(
                "All but gmac and gmac2024 need a recording with a gyroscope, and activity-counts needs both wrists.");
        }

        if (data.People.Exists(person => Sites.Sides.All(side => person.Seconds(side).Count == 0)))
            output.WriteLine("On a table of windows gmac2024 is approximated, since it needs the samples.");
    }

    public void PrintScores(string title, IReadOnlyList<LimbScore> scores)
    {
        output.WriteLine($"\n{title}");
        if (scores.Count == 0)
        {
            output.WriteLine("The labels span too short a time to be split. Label at least a minute.");
            return;
        }

        output.WriteLine(
            $"{"limb".PadRight(_nameWidth)}  windows  sensitivity  specificity  Youden  GMAC 2024's Youden  gmac's Youden");
        foreach (var score in scores.OrderBy(score => score.Person, StringComparer.OrdinalIgnoreCase).ThenBy(score => score.Side))
            PrintMedians($"{score.Person} {score.Side.Name()}{(score.IsAffected ? " (affected)" : "")}", [score]);

        var affected = scores.Where(score => score.IsAffected).ToList();
        if (scores.Count > 1) PrintMedians($"median of all {scores.Count}", scores);
        if (affected.Count > 1) PrintMedians($"median of {affected.Count} affected", affected);
        var deciding = affected.Count > 0 ? affected : scores;
        if (LimbScore.Median(deciding, score => score.Youden) <= LimbScore.Median(deciding, YoudenOf(UseMeasures.Gmac)))
        {
            output.WriteLine(
                $"Warning: this is no better than gmac{(affected.Count > 0 ? " on the affected side" : "")}. Keep the default.");
        }
    }

    public void PrintImportances(UseModel model)
    {
        if (model.Forest is not { } forest) return;
        output.WriteLine("\nThe forest's most important features, by their share of the fall in Gini impurity");
        var ranked = UseFeatures.Names(model.Features).Zip(forest.Importances).OrderByDescending(feature => feature.Second);
        foreach (var (name, share) in ranked.Take(MostImportantFeatures)) output.WriteLine($"{share,6:0.000}  {name}");
    }

    private static string Median(IEnumerable<LimbScore> scores, Func<LimbScore, double?> figure) =>
        LimbScore.Median(scores, figure) is { } median ? $"{median:0.00}" : "-";

    private Func<LimbScore, double?> YoudenOf(string measure) =>
        limb => _fixed[measure].FirstOrDefault(score => (score.Person, score.Side) == (limb.Person, limb.Side))?.Youden;

    private void PrintMedians(string name, IReadOnlyList<LimbScore> scores) => output.WriteLine(
        $"{name.PadRight(_nameWidth)}  {scores.Sum(score => score.Use + score.NonUse),7}  "
        + $"{Median(scores, score => score.Sensitivity),11}  {Median(scores, score => score.Specificity),11}  "
        + $"{Median(scores, score => score.Youden),6}  {Median(scores, YoudenOf(UseMeasures.Gmac2024)),18}  "
        + $"{Median(scores, YoudenOf(UseMeasures.Gmac)),13}");
}
