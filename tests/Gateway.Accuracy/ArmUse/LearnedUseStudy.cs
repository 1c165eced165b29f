using Gateway.Learning.ArmUse;
using Gateway.Studies.ArmUse;
using Gateway.Testing;

namespace Gateway.Accuracy.ArmUse;

/// <summary>The shipped method against therapists' labels.</summary>
internal sealed class LearnedUseStudy : IAccuracyStudy
{
    private static readonly Lazy<List<LabelledPerson>> Table = new(() => WindowTables.Read([SharedData.PathOf("data/arm-use")]));

    public static List<LabelledPerson> People => Table.Value;

    public static UseRecipe ShippedMethod { get; } = new(UseMethod.ExtraTrees, FeatureSet.Context);

    public int Order => 40;

    public string Title => "The learned measure";

    public static List<Limb> Limbs(FeatureSet features) => [.. People.SelectMany(person => person.ToLimbs(features))];

    public static double MedianYouden(IEnumerable<LimbScore> scores, bool affectedOnly = false) =>
        LimbScore.Median(scores.Where(score => score.IsAffected || !affectedOnly), score => score.Youden)!.Value;

    public async Task<string> ReportAsync()
    {
        var limbs = Limbs(FeatureSet.Context);
        UseModel Fit(IReadOnlyList<Limb> training) => UseValidation.TuneAndFit(ShippedMethod, training);
        var leftOut = UseValidation.AcrossPeople(limbs)
            .SelectMany(fold => fold.Test.Zip(Enumerable.Repeat(Fit(fold.Training), fold.Test.Count)))
            .ToList<(Limb Limb, UseModel Model)>();
        var bothWrists = leftOut.ConvertAll(test => LimbScore.Of(test.Limb, test.Model));
        var oneWrist = leftOut.ConvertAll(test => LimbScore.Of(test.Limb, example =>
            test.Model.Score(UseFeatures.WithoutOtherWrist(example.Row), test.Limb.IsAffected) > 0));
        var otherSeeds = ParallelEnumerable.Range(2, 4).AsOrdered().Select(seed => Row(
            $"the same, with random seed {seed}",
            UseValidation.Score(
                UseValidation.AcrossPeople(limbs), training =>
                    UseValidation.TuneAndFit(ShippedMethod with { Seed = seed }, training))));

        return $"""
            On the therapists' labels, as medians over limbs. The model's settings are chosen inside each fold; its design
            was not, so [read its figures as optimistic](methods/arm-use.md#why-the-model-is-not-the-default).

            | Measure | Youden, 30 limbs | Youden, 5 affected | Each affected limb | Affected: sensitivity | specificity |
            |---|---|---|---|---|---|
            | target | 0.65 | | | | |
            {Row("shipped method, each person left out, seed 1", bothWrists)}
            {string.Join('\n', otherSeeds)}
            {Row("seed 1, without the other wrist's sensor", oneWrist)}
            {Row("seed 1, within each person, split by time", UseValidation.Score(UseValidation.WithinPeople(limbs), Fit))}
            | GMAC 2022, as the study reports it | 0.30 | 0.23 | | | |
            | random forest, each person left out, as the study reports it | 0.44 | 0.39 | | | |

            The study's three classifiers, on the six of its features that the data hold, beside scikit-learn's. Each person
            is left out in turn, and both get the same settings and the same 10,000 training windows (2,000 for the SVM).

            | Median Youden, 30 limbs | Ours | scikit-learn |
            |---|---|---|
            {string.Join('\n', (await ScikitLearnComparison.RunAsync(folds: 15, mostRows: 10_000, testEvery: 1))
                .Select(method => $"| {method.Name} | {method.Ours:0.000} | {method.Theirs:0.000} |"))}
            """;
    }

    private static string Row(string name, List<LimbScore> scores)
    {
        var affected = scores.FindAll(score => score.IsAffected);
        return $"| {name} | {MedianYouden(scores):0.00} | {MedianYouden(affected):0.00} "
            + $"| {string.Join(", ", affected.OrderBy(score => score.Person).Select(score => $"{score.Youden:0.00}"))} "
            + $"| {LimbScore.Median(affected, score => score.Sensitivity):0.00} "
            + $"| {LimbScore.Median(affected, score => score.Specificity):0.00} |";
    }
}
