using Gateway.Learning.Severity;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Assessments.Estimates;

/// <summary>Applies a clinic's severity model to the repetitions of an assessment.</summary>
internal sealed class SeverityEstimator(SeverityModel model)
{
    public static IReadOnlyList<string> Classes { get; } =
        [SeverityClasses.Healthy, SeverityClasses.Mild, SeverityClasses.ModerateOrSevere, SeverityClasses.Stroke];

    /// <exception cref="BadInputException">
    /// The file is no sound model, or is a simulated one where that is not allowed.
    /// </exception>
    public static SeverityEstimator Load(string path, bool allowSimulated)
    {
        var model = SeverityModel.Load(path);
        if (model.Simulated && !allowSimulated)
            throw new BadInputException($"{path} was fitted to simulated people. Train it on real ones, or remove its key.");
        if (!model.Tasks.SelectMany(task => task.Classifier.Classes).All(Classes.Contains))
            throw new BadInputException($"{path} is damaged: it names an unknown class. Make a new one with 'train severity'.");
        return new(model);
    }

    /// <summary>Allen's features, and the measures of the wrist and joints that every assessment reports.</summary>
    public static IReadOnlyDictionary<string, double> FeaturesOf(Repetition repetition)
    {
        (string Name, double? Value)[] measures =
        [
            (MeasureNames.MovementTimeS, repetition.MovementTimeS),
            (MeasureNames.PeakSpeedMps, repetition.PeakSpeedMps),
            (MeasureNames.MeanSpeedMps, repetition.MeanSpeedMps),
            (MeasureNames.MovementUnits, repetition.MovementUnits),
            (MeasureNames.Sparc, repetition.Sparc),
            (MeasureNames.LogDimensionlessJerk, repetition.LogDimensionlessJerk),
            (MeasureNames.TrunkDisplacementM, repetition.TrunkDisplacementM),
            .. repetition.Joints?.Measures() ?? [],
        ];
        var features = repetition.Joints?.Features.ToDictionary() ?? [];
        foreach (var (name, value) in measures.Where(measure => measure.Value is not null)) features[name] = value!.Value;
        return features;
    }

    /// <summary>
    /// Whether a sensor was worn wrongly. That rules out the whole assessment: a strap does not change between repetitions, and
    /// those before the fault showed may have it too.
    /// </summary>
    public static bool IsMisworn(Repetition repetition) => repetition.Joints?.Faults is [_, ..];

    /// <summary>
    /// Null if no repetition is valid, a sensor was worn wrongly, the model lacks the task, or a feature that it needs is absent.
    /// </summary>
    public SeverityEstimate? Estimate(IReadOnlyList<Repetition> repetitions)
    {
        if (repetitions.Any(IsMisworn)) return null;
        var valid = repetitions.Where(repetition => repetition.Valid).ToList();
        if (valid.Count == 0 || Array.Find(model.Tasks, task => task.Task == valid[0].Task) is not { } fitted) return null;
        var features = SeverityCase.Medians(valid.Select(FeaturesOf));
        if (fitted.Classifier.Classify(features) is not var (label, agreement)) return null;

        var unlike = fitted.Classifier.Features().Where(feature => feature.IsOutOfRange(features[feature.Name])).ToList();
        return new()
        {
            Class = fitted.Classifier.Classes[label],
            Agreement = agreement,
            Repetitions = valid.Count,
            ModelId = model.Id,
            MacroF1 = fitted.MacroF1,
            BaselineMacroF1 = fitted.BaselineMacroF1,
            OutOfRange = unlike.Count > 0,
            Simulated = model.Simulated,
            Warnings = [.. unlike.Select(feature => $"{feature.Name} is outside the training range."), .. fitted.Warnings],
        };
    }
}
