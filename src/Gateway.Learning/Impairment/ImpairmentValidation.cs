namespace Gateway.Learning.Impairment;

/// <summary>How well a cohort's scores were estimated for people who were left out. A model carries it.</summary>
/// <param name="People">How many.</param>
/// <param name="Assessments">How many, over all the people.</param>
/// <param name="LowestScore">Of the clinicians' scores.</param>
/// <param name="HighestScore">Of the same.</param>
/// <param name="Model">The pipeline's errors.</param>
/// <param name="Baseline">Those of guessing the mean of the other people's scores.</param>
internal sealed record ImpairmentValidation(
    int People, int Assessments, double LowestScore, double HighestScore, EstimateErrors Model, EstimateErrors Baseline)
{
    /// <summary>About the size of the study's cohort, which was 23.</summary>
    private const int EnoughPeople = 20;

    /// <summary>The share of the baseline's error that a model must save. The fewer the people, the more luck can save.</summary>
    private double LeastGain => Math.Max(0.15, 1.5 / Math.Sqrt(People));

    public static ImpairmentValidation Of(IReadOnlyList<HeldOutEstimate> estimates) => new(
        estimates.DistinctBy(each => each.Person).Count(),
        estimates.Count,
        estimates.Min(each => each.FuglMeyer),
        estimates.Max(each => each.FuglMeyer),
        EstimateErrors.Of(estimates, each => each.Estimate),
        EstimateErrors.Of(estimates, each => each.MeanOfOthers));

    public IEnumerable<string> Warnings()
    {
        if (People < EnoughPeople)
            yield return $"Too few people: with {People}, the model's error is itself uncertain. Score at least {EnoughPeople}.";
        if (Model.RmsePoints > (1 - LeastGain) * Baseline.RmsePoints)
        {
            yield return "No clear gain over predicting the mean "
                + $"(RMSE {Model.RmsePoints:F1} against {Baseline.RmsePoints:F1} points). "
                + "Do not act on this model's estimates.";
        }
    }
}
