namespace Gateway.Learning.Impairment;

/// <summary>The figures of merit of Oubre 2020, with every person weighing the same however often they were assessed.</summary>
/// <param name="RmsePoints">The root mean square error.</param>
/// <param name="MaePoints">The mean absolute error.</param>
/// <param name="NrmsePercent">The RMSE over the range of the scores.</param>
/// <param name="RSquared">The share of the scores' variance that is explained; below zero if the mean does better.</param>
/// <param name="BiasPoints">The mean of estimate less score.</param>
/// <param name="AgreementPoints">Bland and Altman's limits of agreement lie this far on each side of the bias.</param>
internal sealed record EstimateErrors(
    double RmsePoints, double MaePoints, double NrmsePercent, double RSquared, double BiasPoints, double AgreementPoints)
{
    /// <param name="estimates">Their scores are not all the same.</param>
    /// <param name="estimate">The model's estimate or the baseline's.</param>
    public static EstimateErrors Of(IReadOnlyList<HeldOutEstimate> estimates, Func<HeldOutEstimate, double> estimate)
    {
        var people = estimates.GroupBy(each => each.Person).ToList();
        double Mean(Func<HeldOutEstimate, double> value) => people.Average(person => person.Average(value));
        double Error(HeldOutEstimate each) => estimate(each) - each.FuglMeyer;

        var (meanScore, bias, squared) = (Mean(each => each.FuglMeyer), Mean(Error), Mean(each => Error(each) * Error(each)));
        var range = estimates.Max(each => each.FuglMeyer) - estimates.Min(each => each.FuglMeyer);
        return new(
            Math.Round(Math.Sqrt(squared), 2),
            Math.Round(Mean(each => Math.Abs(Error(each))), 2),
            Math.Round(100 * Math.Sqrt(squared) / range, 1),
            Math.Round(1 - squared / Mean(each => Math.Pow(each.FuglMeyer - meanScore, 2)), 3),
            Math.Round(bias, 2),
            Math.Round(1.96 * Math.Sqrt(Math.Max(0, squared - bias * bias) * people.Count / (people.Count - 1)), 2));
    }
}
