namespace Gateway.Learning.ArmUse;

/// <summary>Examples to fit to, and others to score on.</summary>
internal sealed record UseFold(IReadOnlyList<Limb> Training, IReadOnlyList<Limb> Test);

/// <summary>Splits examples so that no fit sees what it is scored on, and chooses settings by such splits.</summary>
internal static class UseValidation
{
    private const int TuningFolds = 3, TimeFolds = 5, TuningTrees = 12;

    /// <summary>
    /// A weak arm is often held as if in use while it does nothing, so it may need more evidence than a sound one.
    /// </summary>
    private static readonly double[] AffectedThresholds = [0, 0.05, 0.1, 0.15, 0.2, 0.25];

    /// <summary>Leaves out one person at a time.</summary>
    public static IEnumerable<UseFold> AcrossPeople(IReadOnlyList<Limb> limbs) => ByPerson(limbs, int.MaxValue);

    /// <summary>Deals people into folds, those with an affected limb first so that they are spread evenly.</summary>
    public static IEnumerable<UseFold> ByPerson(IReadOnlyList<Limb> limbs, int count) => limbs
        .OrderByDescending(limb => limb.IsAffected).Select(limb => limb.Person).Distinct().Index()
        .GroupBy(person => person.Index % count, person => person.Item)
        .Select(people => new UseFold(
            [.. limbs.Where(limb => !people.Contains(limb.Person))], [.. limbs.Where(limb => people.Contains(limb.Person))]))
        .Where(fold => fold.Training.Count > 0);

    /// <summary>For each person alone, leaves out one fifth of their time at a time.</summary>
    public static IEnumerable<UseFold> WithinPeople(IReadOnlyList<Limb> limbs) =>
        limbs.GroupBy(limb => limb.Person).SelectMany(person => ByTime([.. person], TimeFolds));

    /// <summary>Fits to each fold's training part, and scores every limb on its left-out parts together.</summary>
    public static List<LimbScore> Score(IEnumerable<UseFold> folds, Func<IReadOnlyList<Limb>, UseModel> fit) =>
        LimbScore.Pool(folds.SelectMany(fold =>
        {
            var model = fit(fold.Training);
            return fold.Test.Select(limb => LimbScore.Of(limb, model));
        }));

    /// <summary>Chooses the settings from these limbs alone, and fits with them.</summary>
    public static UseModel TuneAndFit(UseRecipe recipe, IReadOnlyList<Limb> limbs, CancellationToken cancel = default)
    {
        var hasPeople = limbs.DistinctBy(limb => limb.Person).Count() >= TuningFolds;
        var folds = (hasPeople ? ByPerson(limbs, TuningFolds) : ByTime(limbs, TuningFolds)).ToList();
        var best = recipe.Candidates(limbs).SelectMany(candidate => Try(candidate, folds, cancel)).MaxBy(trial => trial.Merit)!;
        return best.Recipe.Fit(limbs) with { AffectedThreshold = best.AffectedThreshold };
    }

    private static IEnumerable<Trial> Try(UseRecipe recipe, List<UseFold> folds, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var tests = folds
            .Select(fold => (fold.Test, Model: (recipe with { Trees = TuningTrees }).Fit(fold.Training)))
            .SelectMany(fold => fold.Test.Select(limb => (Limb: limb, fold.Model)))
            .ToLookup(test => test.Limb.IsAffected);
        var others = tests[false].Select(test => LimbScore.Of(test.Limb, test.Model)).ToList();
        return AffectedThresholds.Select(threshold =>
        {
            var affected = tests[true].Select(test => LimbScore.Of(test.Limb, test.Model with { AffectedThreshold = threshold }));
            return new Trial(recipe, threshold, Merit(LimbScore.Pool([.. others, .. affected])));
        });
    }

    /// <summary>The mean Youden index, in which the affected limbs together count as much as all the others.</summary>
    private static double Merit(List<LimbScore> scores) =>
        scores.GroupBy(score => score.IsAffected).Average(group => group.Average(score => score.Youden)) ?? 0;

    /// <summary>
    /// Neighbouring windows are nearly alike, so training also loses those that share context with the left-out ones.
    /// </summary>
    private static IEnumerable<UseFold> ByTime(IReadOnlyList<Limb> limbs, int count)
    {
        var numbers = limbs.SelectMany(limb => limb.Examples.Select(example => example.Number)).Distinct().Order().ToArray();
        List<Limb> Keep(Func<long, bool> keep) =>
            [.. limbs.Select(limb => limb.Where(example => keep(example.Number))).Where(limb => limb.Examples.Length > 0)];
        return numbers.Chunk((numbers.Length + count - 1) / count)
            .Select(block => new UseFold(
                Keep(number => number <= block[0] - WindowHistory.Length || number >= block[^1] + WindowHistory.Length),
                Keep(number => number >= block[0] && number <= block[^1])))
            .Where(fold => fold.Training.Count > 0);
    }

    private sealed record Trial(UseRecipe Recipe, double AffectedThreshold, double Merit);
}
