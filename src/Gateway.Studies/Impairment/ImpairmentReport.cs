using Gateway.Learning.Impairment;
using Gateway.Recordings.Tables;

namespace Gateway.Studies.Impairment;

/// <summary>Tells a clinician how good the estimates are. Progress goes to standard error, and all else to the output.</summary>
internal sealed class ImpairmentReport(ImpairmentCohort cohort, TextWriter output, TextWriter errors)
{
    private const int ProgressSteps = 10, FeaturesShown = 10;

    public void Progress(string what, int done, int count)
    {
        if (done * ProgressSteps / count != (done - 1) * ProgressSteps / count)
            errors.WriteLine($"{what}: {done} of {count}");
    }

    public void WriteEstimates(HeldOutEstimate[] estimates)
    {
        var names = cohort.Patients.Select(patient => TextTable.Excerpt(patient)).ToList();
        output.WriteLine($"{"Patient",-24} {"Score",8} {"Estimate",8}");
        foreach (var each in estimates)
            output.WriteLine($"{names[each.Person],-24} {each.FuglMeyer,8:0.#} {each.Estimate,8:F1}");

        var folds = estimates.DistinctBy(each => each.Person).ToList();
        var chosen = folds.SelectMany(fold => fold.Features)
            .CountBy(feature => feature.Name)
            .OrderByDescending(pair => pair.Value);
        output.WriteLine($"\nFeatures chosen most often, of {folds.Count} folds");
        foreach (var (name, count) in chosen.Take(FeaturesShown)) output.WriteLine($"  {name,-34} {count,4}");
        output.WriteLine();
    }

    public void WriteFigures(HeldOutEstimate[] estimates)
    {
        var validation = ImpairmentValidation.Of(estimates);
        var (model, mean) = (validation.Model, validation.Baseline);
        var scores = $"{validation.LowestScore:0.#} to {validation.HighestScore:0.#}";
        output.WriteLine($"""
            Leaving out each of {validation.People} people in turn ({validation.Assessments} assessments, scores {scores})

                                            Model   Predict the mean   Oubre 2020
            RMSE, points                 {model.RmsePoints,8:F2} {mean.RmsePoints,18:F2}
            NRMSE, % of the range        {model.NrmsePercent,8:F1} {mean.NrmsePercent,18:F1}         18.2
            MAE, points                  {model.MaePoints,8:F2} {mean.MaePoints,18:F2}         5.27
            r²                           {model.RSquared,8:F2} {mean.RSquared,18:F2}         0.70
            Bias, points                 {model.BiasPoints,8:F2} {mean.BiasPoints,18:F2}         0.15
            Limits of agreement, ±points {model.AgreementPoints,8:F2} {mean.AgreementPoints,18:F2}        12.46

            """);
        foreach (var note in cohort.Notes) output.WriteLine("Note: " + TextTable.Excerpt(note, mostChars: 500));
        foreach (var warning in validation.Warnings()) output.WriteLine("Warning: " + warning);
        if (cohort.Simulated)
            output.WriteLine("Warning: The people are simulated, so these figures say nothing about real ones.");
    }

    public void WriteModel(ImpairmentModel model, string path)
    {
        output.WriteLine($"Features: {string.Join(", ", model.Regression.Features.Select(feature => feature.Name))}");
        output.WriteLine($"Wrote model {model.Id} to {path}. " + (model.Simulated
            ? "It is marked as simulated, and a gateway with a real patient refuses it."
            : "To install it, name it in a gateway's Assessments:ImpairmentModel."));
    }
}
