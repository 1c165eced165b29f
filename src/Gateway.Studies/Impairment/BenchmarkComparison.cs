using Gateway.Learning.Impairment;
using Gateway.Learning.Reliability;
using Gateway.Messages;

namespace Gateway.Studies.Impairment;

/// <summary>Sets the model of movement elements beside the two benchmarks of Oubre 2020, on the same people and folds.</summary>
internal static class BenchmarkComparison
{
    /// <param name="model">The main model's estimates, in the order of the cohort's assessments.</param>
    /// <param name="cohort">The people.</param>
    /// <param name="output">Takes the table, or why there is none.</param>
    /// <param name="cancel">Stops the work.</param>
    public static void Write(HeldOutEstimate[] model, ImpairmentCohort cohort, TextWriter output, CancellationToken cancel)
    {
        if (cohort.Benchmarks.Count(one => !IsUsable(one)) is > 0 and var lacking)
        {
            output.WriteLine(
                $"\nThe benchmark models are left out: {lacking} of {model.Length} assessments lack their features, or come from "
                + "another release. Analyse their recordings or raw samples again.");
            return;
        }

        HeldOutEstimate[] Fit(Func<BenchmarkFeatureSets, IReadOnlyDictionary<string, double>> features) =>
            BenchmarkModel.LeaveEachPersonOut(model, [.. cohort.Benchmarks.Select(one => features(one!))], cancel);
        (string Name, HeldOutEstimate[] Estimates)[] rivals =
            [("Movement elements", model), ("5 s windows", Fit(one => one.Windows)), ("No segmentation", Fit(one => one.Whole))];
        var errorsPoints = Array.ConvertAll(rivals, rival => rival.Estimates
            .GroupBy(each => each.Person, each => Math.Abs(each.Estimate - each.FuglMeyer))
            .Select(person => person.Average()).ToArray());

        output.WriteLine($"\n{"Against the benchmarks",-24} {"RMSE",8} {"NRMSE, %",9} {"MAE",8} {"r²",8} {"Dunn p",8}");
        foreach (var (index, (name, estimates)) in rivals.Index())
        {
            var errors = EstimateErrors.Of(estimates, each => each.Estimate);
            var p = index == 0 ? "" : $" {DunnTest.P(errorsPoints, 0, index),8:F3}";
            output.WriteLine(
                $"{name,-24} {errors.RmsePoints,8:F2} {errors.NrmsePercent,9:F1} {errors.MaePoints,8:F2} "
                + $"{errors.RSquared,8:F2}{p}");
        }

        output.WriteLine(
            $"Kruskal-Wallis p of the people's absolute errors: {KruskalWallis.Of(errorsPoints).P:F3}. "
            + "Above 0.05, these people do not tell the three apart.");
    }

    private static bool IsUsable(BenchmarkFeatureSets? features) =>
        features is { Version: BenchmarkFeatureSets.CurrentVersion, Windows.Count: > 0, Whole.Count: > 0 };
}
