using Gateway.Learning.ArmUse;
using Gateway.Motion;

namespace Gateway.Studies.ArmUse;

/// <summary>Prints how well a measure agrees with the labels, beside GMAC 2024 on the same windows.</summary>
internal sealed class UseReport(TextWriter output, UseData data, IReadOnlyList<Limb> limbs)
{
    private const int MostImportantFeatures = 12;

    private readonly int _nameWidth = Math.Max(20, limbs.Max(limb => limb.Person.Length) + " right (affected)".Length);

    private readonly Dictionary<(string, Side), LimbScore> _gmac = limbs.ToDictionary(
        limb =>
            (limb.Person, limb.Side), limb => GmacBaseline.Score(data.People.Single(person => person.Id == limb.Person), limb));

    public void PrintScores(string title, IReadOnlyList<LimbScore> scores)
    {
        output.WriteLine($"\n{title}");
        if (scores.Count == 0)
        {
            output.WriteLine("The labels span too short a time to be split. Label at least a minute.");
            return;
        }

        output.WriteLine($"{"limb".PadRight(_nameWidth)}  windows  sensitivity  specificity  Youden  GMAC's Youden");
        foreach (var score in scores.OrderBy(score => score.Person, StringComparer.OrdinalIgnoreCase).ThenBy(score => score.Side))
            PrintMedians($"{score.Person} {score.Side.Name()}{(score.IsAffected ? " (affected)" : "")}", [score]);

        var affected = scores.Where(score => score.IsAffected).ToList();
        if (scores.Count > 1) PrintMedians($"median of all {scores.Count}", scores);
        if (affected.Count > 1) PrintMedians($"median of {affected.Count} affected", affected);
        var deciding = affected.Count > 0 ? affected : scores;
        if (LimbScore.Median(deciding, score => score.Youden) <= LimbScore.Median(deciding, GmacYouden))
        {
            output.WriteLine(
                $"Warning: this is no better than GMAC 2024{(affected.Count > 0 ? " on the affected side" : "")}. Keep GMAC.");
        }
    }

    public void PrintImportances(UseModel model)
    {
        if (model.Forest is not { } forest) return;
        output.WriteLine("\nThe forest's most important features, by their share of the fall in Gini impurity");
        var ranked = UseFeatures.Names(model.Features).Zip(forest.Importances).OrderByDescending(feature => feature.Second);
        foreach (var (name, share) in ranked.Take(MostImportantFeatures)) output.WriteLine($"{share,6:0.000}  {name}");
    }

    private double? GmacYouden(LimbScore score) => _gmac[(score.Person, score.Side)].Youden;

    private void PrintMedians(string name, IReadOnlyList<LimbScore> scores)
    {
        string Figure(Func<LimbScore, double?> figure) => LimbScore.Median(scores, figure) is { } median ? $"{median:0.00}" : "-";
        var windows = scores.Sum(score => score.Use + score.NonUse);
        output.WriteLine(
            $"{name.PadRight(_nameWidth)}  {windows,7}  {Figure(score => score.Sensitivity),11}  "
            + $"{Figure(score => score.Specificity),11}  {Figure(score => score.Youden),6}  {Figure(GmacYouden),13}");
    }
}
