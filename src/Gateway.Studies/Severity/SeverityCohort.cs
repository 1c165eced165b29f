using System.Text.Json;
using Gateway.Learning.Severity;
using Gateway.Measures.Assessments.Estimates;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Studies.Impairment;

namespace Gateway.Studies.Severity;

/// <summary>The labelled assessments of one task.</summary>
internal sealed record TaskCases(string Task, string[] Classes, IReadOnlyList<SeverityCase> Cases)
{
    public int PeopleIn(string name) => Cases.Where(one => one.Class == name).People();
}

/// <summary>A clinic's repetition records joined to its score table, task by task.</summary>
internal sealed record SeverityCohort(IReadOnlyList<TaskCases> Tasks, bool IsSimulated)
{
    /// <summary>With fewer, leaving one out leaves a class too small to select features on.</summary>
    public const int LeastPeoplePerClass = 3;

    private const double LeastMildScore = 47;

    /// <param name="recordPaths">Files and folders of records.</param>
    /// <param name="scoresPath">The score table.</param>
    /// <param name="task">The only task to take; null for all.</param>
    /// <param name="strokeOrHealthy">Two classes. A table with no number in it gives those anyway.</param>
    /// <param name="note">Told of whatever is left out.</param>
    public static SeverityCohort Read(
        IEnumerable<string> recordPaths, string scoresPath, string? task, bool strokeOrHealthy, Action<string> note)
    {
        var known = new HashSet<string>();
        var all = ReadAssessments(recordPaths, known);
        var assessments = all.FindAll(one => task is null || one.Task == task);
        if (assessments.Count == 0)
        {
            throw new BadInputException(all.Count == 0
                ? "The records hold no valid repetition. Give records of guided tasks, or of 'analyze --task'."
                : $"--task '{task}': the records hold only {List(all.Select(one => one.Task))}.");
        }

        if (assessments.FindAll(one => one.IsMisworn) is [_, ..] misworn)
        {
            var patients = List(misworn.Select(one => one.Patient));
            note($"Left out {misworn.Count} assessments with a sensor worn wrongly or no start pose, of {patients}.");
        }

        assessments.RemoveAll(one => one.IsMisworn);
        var table = ScoreTable.Read(scoresPath, known);
        strokeOrHealthy |= table.Scores.All(score => score.IsHealthy || score.FuglMeyer is null);
        var labelled = assessments.Select(one => one with { Class = ClassOf(one, table, strokeOrHealthy) }).ToList();
        if (labelled.FindAll(one => one.Class is null) is [_, ..] unscored)
        {
            var patients = List(unscored.Select(one => one.Patient));
            note($"Left out {unscored.Count} assessments with no score for their date and arm, of {patients}.");
        }

        labelled.RemoveAll(one => one.Class is null);
        var tasks = labelled.GroupBy(one => one.Task).OrderBy(same => same.Key, StringComparer.Ordinal).Select(CasesOf);
        return new(KeepTrainable([.. tasks], note), labelled.Exists(one => one.IsSimulated));
    }

    private static string List(IEnumerable<string> names)
    {
        const int MostShown = 10;
        var all = names.Distinct().Order(StringComparer.Ordinal).ToList();
        return string.Join(", ", all.Take(MostShown)) + (all.Count > MostShown ? $" and {all.Count - MostShown} more" : "");
    }

    private static string? ClassOf(Assessed one, ScoreTable table, bool strokeOrHealthy) => table.For(one.Patient, one.Utc) switch
    {
        null => null,
        { Side: { } scored } when scored.Name() != one.Side => null,
        { IsHealthy: true } => SeverityClasses.Healthy,
        _ when strokeOrHealthy => SeverityClasses.Stroke,
        { FuglMeyer: null } => null,
        { FuglMeyer: >= LeastMildScore } => SeverityClasses.Mild,
        _ => SeverityClasses.ModerateOrSevere,
    };

    private static List<Assessed> ReadAssessments(IEnumerable<string> paths, HashSet<string> patients)
    {
        var repetitions = new List<(object Key, Assessed One)>();
        foreach (var (record, path, line) in RecordFiles.ReadWithPlaces(paths))
        {
            patients.Add(record.Patient);
            if (record.Kind != RecordKinds.Repetition || ReadRepetition(record, path, line) is not { Valid: true } made) continue;

            // Recordings without a date can share an assessment id, and only their file tells them apart.
            var file = record.Stream == RecordFiles.AnalysisStream ? path : "";
            var key = (record.Patient, made.Assessment, made.Task, made.Side, file);
            var utc = record.TimeUnsure ? (DateTime?)null : record.Time;
            var features = SeverityEstimator.FeaturesOf(made);
            var one = new Assessed(record.Patient, made.Task, made.Side, utc, record.Simulated, features);
            repetitions.Add((key, one with { IsMisworn = SeverityEstimator.IsMisworn(made) }));
        }

        return
        [
            .. repetitions.GroupBy(made => made.Key, made => made.One)
                .Select(same => same.First() with
                {
                    Features = SeverityCase.Medians(same.Select(one => one.Features)),
                    IsMisworn = same.Any(one => one.IsMisworn),
                })
                .OrderBy(one => one.Patient, StringComparer.Ordinal),
        ];
    }

    private static Repetition? ReadRepetition(RecordEnvelope record, string path, int line)
    {
        try
        {
            return record.Data.Deserialize(AssessmentJson.Default.Repetition);
        }
        catch (JsonException fault)
        {
            throw new BadInputException($"{path} line {line}: not a sound repetition. Export it again. {fault.Message}", fault);
        }
    }

    private static TaskCases CasesOf(IGrouping<string, Assessed> task)
    {
        // A score describes the affected arm, and the records do not say which one that is.
        var twoArmed = task.Where(one => one.Class != SeverityClasses.Healthy).GroupBy(one => one.Patient)
            .Where(person => person.DistinctBy(one => one.Side).Count() > 1).Select(person => person.Key).ToList();
        if (twoArmed.Count > 0)
            throw new BadInputException($"Both arms of {List(twoArmed)} were assessed. Say which was scored in a side column.");

        // The same movement under two ids would be tested on a classifier that has seen it.
        var copies = task.GroupBy(one => string.Join(' ', one.Features.Values)).ToList();
        if (copies.Find(same => same.DistinctBy(one => one.Patient).Count() > 1) is { } shared)
            throw new BadInputException($"{List(shared.Select(one => one.Patient))} have the very same movement. Keep one.");

        var cases = copies.Select(same => same.First())
            .Select(one => new SeverityCase(one.Patient, one.Class!, one.Features)).ToList();
        return new(task.Key, [.. SeverityEstimator.Classes.Where(name => cases.Exists(one => one.Class == name))], cases);
    }

    private static List<TaskCases> KeepTrainable(List<TaskCases> tasks, Action<string> note)
    {
        var isTrainable = tasks.ToLookup(
            task => task.Classes.Length >= 2 && task.Classes.Min(task.PeopleIn) >= LeastPeoplePerClass);
        static string Census(TaskCases task) => string.Join(", ", task.Classes.Select(name => $"{task.PeopleIn(name)} {name}"));
        var reasons = isTrainable[false].Select(task => $"{task.Task} has too few people ({Census(task)}).").ToList();
        if (!isTrainable[true].Any())
        {
            throw new BadInputException(string.Join('\n', reasons.Append(
                $"A task needs two classes or more, with at least {LeastPeoplePerClass} people in each. "
                + "Add people and their scores, or pool the stroke classes with --stroke-or-healthy.")));
        }

        reasons.ForEach(reason => note("Left out: " + reason));
        return [.. isTrainable[true]];
    }

    private sealed record Assessed(
        string Patient, string Task, string Side, DateTime? Utc, bool IsSimulated, IReadOnlyDictionary<string, double> Features)
    {
        public string? Class { get; init; }

        public bool IsMisworn { get; init; }
    }
}
