using Gateway.Learning.Severity;
using Gateway.Motion;

namespace Gateway.Studies.Severity;

/// <summary>How well severity can be told from one task, on people whom the classifier has not seen.</summary>
internal sealed record SeverityEvaluation(TaskCases Task, Confusion Confusion)
{
    private const int EnoughPeoplePerClass = 10;

    /// <summary>What guessing in proportion to the classes' sizes would score.</summary>
    public double ChanceMacroF1 => 1.0 / Task.Classes.Length;

    public static SeverityEvaluation Of(TaskCases task, Action<string> progress, CancellationToken cancel = default)
    {
        var (done, folds) = (0, SeverityValidation.FoldsFor(task.Cases.People()));
        void FoldDone() => progress($"{task.Task}: validated fold {++done} of {folds}");
        return new(task, SeverityValidation.LeavePeopleOut(task.Cases, task.Classes, FoldDone, cancel));
    }

    public IEnumerable<string> Warnings()
    {
        if (Task.Classes.Min(Task.PeopleIn) < EnoughPeoplePerClass)
            yield return $"Too few people: with under {EnoughPeoplePerClass} in a class, the F1 is itself uncertain. Add people.";

        // Two standard errors of a proportion, which is roughly how far luck moves the score.
        var luck = 2 * Math.Sqrt(ChanceMacroF1 * (1 - ChanceMacroF1) / Task.Cases.People());
        if (Confusion.MacroF1 <= Math.Max(Confusion.BaselineMacroF1, ChanceMacroF1 + luck))
            yield return "No clear gain over the baseline or over guessing. Do not act on this model's estimates.";
    }

    /// <summary>The macro F1 after the classes have been dealt out to the people at random.</summary>
    public double ShuffledMacroF1(int seed, CancellationToken cancel = default) =>
        SeverityValidation.LeavePeopleOut(SeverityValidation.Shuffled(Task.Cases, seed), Task.Classes, cancel: cancel).MacroF1;

    /// <summary>Fits to everybody.</summary>
    public TaskSeverity Train()
    {
        var classifier = SeverityFit.Fit(Task.Cases, Task.Classes);
        if (!classifier.IsSound())
            throw new BadInputException($"{Task.Task}: no feature differs between the people. Check their records.");
        var (macroF1, baseline) = (Math.Round(Confusion.MacroF1, 3), Math.Round(Confusion.BaselineMacroF1, 3));
        return new(Task.Task, classifier, Task.Cases.People(), macroF1, baseline, [.. Warnings()]);
    }
}
