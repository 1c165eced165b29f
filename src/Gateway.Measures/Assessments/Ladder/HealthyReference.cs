using Gateway.Learning.Models;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Assessments.Ladder;

/// <summary>The model that <c>train reference</c> builds: how healthy people do each task. It holds no ids of people.</summary>
internal sealed record HealthyReference(
    string Kind, int FormatVersion, string Id, bool Simulated, IReadOnlyList<HealthyTask> Tasks)
    : IModel
{
    private const string ModelKind = "reference";
    private const int NewestVersion = 1, MostPeople = 500;

    public static HealthyReference Load(string path, bool personIsSimulated)
    {
        var reference = ModelFile.Load(path, ModelKind, NewestVersion, LadderJson.Default.HealthyReference);
        return personIsSimulated || !reference.Simulated
            ? reference
            : throw new BadInputException(
                $"{path} was built from simulated people, so it cannot rank a real person's tasks. Train it on real ones.");
    }

    /// <summary>Each person counts once in a task, by the mean of their assessments with either arm.</summary>
    /// <param name="assessments">Of healthy people.</param>
    /// <param name="warn">Told of each task that is left out.</param>
    public static HealthyReference Train(IReadOnlyList<FiledAssessment> assessments, Action<string> warn)
    {
        var tasks = new List<HealthyTask>();
        var measured = assessments
            .Select(filed => (filed.Patient, Attempt: Attempt.From(filed.Data, filed.Time)))
            .Where(found => found.Attempt?.Means is not null);
        foreach (var task in measured.GroupBy(found => found.Attempt!.Task).OrderBy(task => task.Key, StringComparer.Ordinal))
        {
            var people = task.GroupBy(found => found.Patient, found => found.Attempt!.Means!).Select(MeanOf).ToList();
            if (people.Count > MostPeople) throw new BadInputException($"{task.Key} has over {MostPeople} people. Give fewer.");
            if (people.Count >= HealthyTask.LeastPeople) tasks.Add(Describe(task.Key, people, warn));
            else warn($"{task.Key} is left out: it needs {HealthyTask.LeastPeople} people and has {people.Count}.");
        }

        tasks.RemoveAll(task => task.Measures.Count == 0);
        if (tasks.Count == 0)
        {
            throw new BadInputException(
                $"No task was completed by {HealthyTask.LeastPeople} people. Give more records, with an id for each person.");
        }

        var reference = new HealthyReference(ModelKind, NewestVersion, "", assessments.Any(filed => filed.Simulated), tasks);
        return reference with { Id = ModelFile.IdFor(ModelKind, reference, LadderJson.Default.HealthyReference) };
    }

    public void Save(string path) => ModelFile.Save(path, this, LadderJson.Default.HealthyReference);

    public HealthyTask? Find(string task) => Tasks.FirstOrDefault(healthy => healthy.Task == task);

    public string? FindFault() =>
        Tasks.Count == 0 ? "it has no task"
        : Tasks.Any(task => task is null || !Ids.IsValid(task.Task) || task.Measures.Count == 0)
            ? "a task has no id or no measure"
        : Tasks.FirstOrDefault(task => !task.Measures.All(measure => IsSound(measure.Key, measure.Value, task))) is { } damaged
            ? $"a measure of {damaged.Task} is unknown, or lacks a number for one of its people"
        : null;

    private static bool IsSound(string measure, double[]? values, HealthyTask task) =>
        RankedMeasures.LeastSd.ContainsKey(measure) && values is { Length: >= HealthyTask.LeastPeople and <= MostPeople }
        && values.Length == task.Measures.Values.First()?.Length && values.All(value => Math.Abs(value) < 1e9);

    private static HealthyTask Describe(string task, List<Dictionary<string, double>> people, Action<string> warn)
    {
        var seen = RankedMeasures.LeastSd.Keys.Where(measure => people.Any(person => person.ContainsKey(measure))).ToList();
        var shared = seen.Where(measure => people.All(person => person.ContainsKey(measure))).ToList();
        if (shared.Count < seen.Count)
            warn($"{task} leaves out {string.Join(", ", seen.Except(shared))}, since they were not measured in everyone.");
        return new(task, shared.ToDictionary(measure => measure, measure => people.Select(person => person[measure]).ToArray()));
    }

    private static Dictionary<string, double> MeanOf(IEnumerable<IReadOnlyDictionary<string, double>> attempts) => attempts
        .SelectMany(means => means)
        .GroupBy(mean => mean.Key, mean => mean.Value)
        .ToDictionary(values => values.Key, values => Math.Round(values.Average(), 4));
}
