using Gateway.Learning.Severity;
using MathNet.Numerics.Distributions;

namespace Gateway.Learning.Tests.Severity;

public class SeverityTests
{
    private static readonly string[] Classes = ["a", "b"];

    [Fact]
    public void Macro_F1_matches_a_worked_example_and_counts_no_answer_as_a_miss()
    {
        var confusion = new Confusion(3);
        foreach (var (actual, answer) in new (int, int?)[] { (0, 0), (0, 0), (0, 1), (1, 1), (1, null), (2, 0) })
            confusion.Add(actual, answer);

        // Precision and recall are 2/3 and 2/3, 1/2 and 1/2, and nothing. Always answering 0 has 1/2 and 1.
        Assert.Equal((2.0 / 3 + 0.5 + 0) / 3, confusion.MacroF1, 1e-12);
        Assert.Equal(2.0 / 3 / 3, confusion.BaselineMacroF1, 1e-12);
    }

    [Fact]
    public void Smote_fills_up_the_small_class_between_near_neighbours_only()
    {
        double[] small = [0, 1, 2, 100, 101, 102];
        var (rows, labels) = Smote.Balance(
            [.. small.Concat(Enumerable.Repeat(50.0, 20)).Select(value => new[] { value })],
            [.. small.Select(_ => 1), .. new int[20]]);

        Assert.Equal((40, 20), (rows.Length, labels.Sum()));
        Assert.All(rows[26..], row => Assert.True(row[0] is (> 0 and < 2) or (> 100 and < 102)));
    }

    [Fact]
    public void Floating_selection_drops_an_early_favourite_that_later_features_make_useless()
    {
        // 0 is the best alone, but 1 and 2 are far better together, and better still with 3 and 4 than with 0.
        static double Merit(int[] set) => (set.Contains(1) && set.Contains(2) ? 10 - (set.Contains(0) ? 3 : 0) : 0)
            + set.Sum(feature => new[] { 2, 1, 1, 0.5, 0.4, 0.1 }[feature]);
        Assert.Equal([1, 2, 3, 4], FloatingSelection.Select(candidates: 6, most: 4, Merit).Features);
    }

    [Fact]
    public void The_feature_that_matters_is_found_among_noise_and_its_twin_is_dropped()
    {
        var cases = Cohort(seed: 1, separation: 5);
        var used = SeverityFit.Fit(cases, Classes).Features().Select(feature => feature.Name).ToList();
        Assert.Single(used, name => name is "signal" or "twin");
        Assert.InRange(SeverityValidation.LeavePeopleOut(cases, Classes).MacroF1, 0.9, 1);
    }

    [Fact]
    public void With_shuffled_classes_the_score_falls_to_chance_although_the_training_people_are_told_apart()
    {
        var shuffled = Enumerable.Range(0, 4)
            .Select(seed => SeverityValidation.Shuffled(Cohort(seed, separation: 5), seed)).ToList();
        Assert.InRange(shuffled.Average(cases => SeverityValidation.LeavePeopleOut(cases, Classes).MacroF1), 0.25, 0.62);

        // What a leak would score.
        var leaky = SeverityFit.Fit(shuffled[0], Classes);
        Assert.InRange(shuffled[0].Count(one => Classes[leaky.Classify(one.Features)!.Value.Label] == one.Class), 28, 32);
    }

    [Fact]
    public void A_case_without_a_selected_feature_gets_no_answer()
    {
        var cases = Cohort(seed: 2, separation: 5);
        var classifier = SeverityFit.Fit(cases, Classes);
        Assert.Null(
            classifier.Classify(cases[0].Features.Where(each => each.Key != classifier.Features().Last().Name).ToDictionary()));
    }

    /// <summary>Sixteen people with two identical assessments each, which would give a leak between folds away.</summary>
    private static List<SeverityCase> Cohort(int seed, double separation)
    {
        var random = new Random(seed);
        return
        [
            .. Enumerable.Range(0, 16).SelectMany(person =>
            {
                var features = Enumerable.Range(0, 100).ToDictionary(index => $"noise{index}", _ => Normal.Sample(random, 0, 1));
                features["signal"] = Normal.Sample(random, person % 2 * separation, 1);
                features["twin"] = -3 * features["signal"] + Normal.Sample(random, 0, 0.1);
                return Enumerable.Repeat(new SeverityCase($"p-{person}", Classes[person % 2], features), 2);
            }),
        ];
    }
}
