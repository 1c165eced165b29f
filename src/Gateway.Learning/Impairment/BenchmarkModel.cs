namespace Gateway.Learning.Impairment;

/// <summary>The selection, scaling and regression of the main model, on another set of features.</summary>
internal static class BenchmarkModel
{
    /// <param name="model">The main model's estimates, which give each assessment's person and score.</param>
    /// <param name="features">For the same assessments, by name.</param>
    /// <param name="cancel">Stops the work.</param>
    /// <returns>In the same order, each by a fit that never saw its person.</returns>
    public static HeldOutEstimate[] LeaveEachPersonOut(
        IReadOnlyList<HeldOutEstimate> model,
        IReadOnlyList<IReadOnlyDictionary<string, double>> features,
        CancellationToken cancel)
    {
        string[] names = [.. features.SelectMany(one => one.Keys).Distinct().Order(StringComparer.Ordinal)];
        var rows = features.Select(one => Array.ConvertAll(names, name => one.GetValueOrDefault(name, double.NaN))).ToArray();
        var estimates = new HeldOutEstimate[model.Count];
        var all = Enumerable.Range(0, model.Count).ToArray();
        Parallel.ForEach(all.GroupBy(row => model[row].Person), new() { CancellationToken = cancel }, heldOut =>
        {
            var training = all.Except(heldOut).ToArray();
            var regression = ScoreRegression.Fit(
                names,
                Array.ConvertAll(training, row => rows[row]),
                Array.ConvertAll(training, row => model[row].FuglMeyer),
                Array.ConvertAll(training, row => model[row].Person));
            foreach (var row in heldOut)
                estimates[row] = model[row] with { Estimate = regression.Estimate(rows[row], names), Features = [] };
        });
        return estimates;
    }
}
