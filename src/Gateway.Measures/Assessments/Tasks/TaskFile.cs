using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings.Tables;

namespace Gateway.Measures.Assessments.Tasks;

/// <summary>The JSON file in which a clinic defines its own tasks.</summary>
internal sealed record TaskFile(int Version, IReadOnlyList<TaskDefinition?> Tasks)
{
    private const int NewestVersion = 1, MostTasks = 100, MostChars = 200_000, MostNameChars = 80, MostInstructionChars = 500;

    private static readonly string[] Movements =
        [TaskMovements.Drink, TaskMovements.Reach, TaskMovements.OutAndBack, TaskMovements.Free];

    /// <exception cref="BadInputException">Names every faulty task.</exception>
    public static TaskCatalogue Load(string path)
    {
        var tasks = Parse(path).Tasks;
        if (tasks.Count > MostTasks) throw new BadInputException($"{path} has more than {MostTasks} tasks. Remove some.");

        var ids = TaskCatalogue.BuiltIn.All.Select(task => task.Id).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var faults =
            tasks.SelectMany((task, index) => FaultsIn(task, ids).Select(fault => $"task {index + 1}: {fault}")).ToList();
        return faults.Count == 0
            ? new([.. tasks.Select(task => WithDefaults(WithLetters(task!)))]) { Warning = EncodingWarning(path, tasks!) }
            : throw new BadInputException($"{path}: {string.Join(" ", faults)}");
    }

    private static TaskFile Parse(string path)
    {
        using var file = TextFile.Open(path, LegacyText.MarkingUtf8);
        var text = new char[MostChars];
        var length = file.ReadBlock(text);
        if (length == MostChars) throw new BadInputException($"{path} is over 200 kB, so it is no task file. Check the path.");

        try
        {
            // The version is read on its own, since a newer file may hold keys that this release would call mistakes.
            var json = text.AsSpan(0, length);
            var version = JsonSerializer.Deserialize(json, TaskFileJson.Default.TaskFileHeading)?.Version;
            if (version is null or < 1) throw new BadInputException($"{path} has no version. Begin it with \"version\": 1.");
            return version <= NewestVersion
                ? JsonSerializer.Deserialize(json, TaskFileJson.Default.TaskFile)!
                : throw new BadInputException(
                    $"{path} has version {version}, and this release reads up to {NewestVersion}. Update rehab-gateway.");
        }
        catch (JsonException fault)
        {
            throw new BadInputException(
                $"{path} line {fault.LineNumber + 1}: {fault.Path} is wrong or incomplete. The file is JSON with a version and "
                + "tasks; each has an id, name, instruction and movement, and may have repetitions or durationS.",
                fault);
        }
    }

    private static IEnumerable<string> FaultsIn(TaskDefinition? task, HashSet<string> ids)
    {
        if (task is null)
        {
            yield return "it is null. Remove it.";
            yield break;
        }

        var isFree = task.Movement == TaskMovements.Free;
        if (!Ids.IsValid(task.Id)) yield return $"'{TextTable.Excerpt(task.Id)}' is no id. Use {Ids.Rule}.";
        else if (!ids.Add(task.Id)) yield return $"there is already a task '{task.Id}'. Choose another id.";
        if (task.Name.Trim().Length is 0 or > MostNameChars) yield return $"give a name of 1 to {MostNameChars} characters.";
        if (task.Instruction.Trim().Length is 0 or > MostInstructionChars)
            yield return $"give an instruction of 1 to {MostInstructionChars} characters.";
        if (!Movements.Contains(task.Movement))
            yield return $"'{TextTable.Excerpt(task.Movement)}' is no movement. Use one of {string.Join(", ", Movements)}.";
        if (TaskAmounts.FaultIn(isFree, task.Repetitions, task.DurationS) is { } fault) yield return fault;
        if (task.Board is not null) yield return "board is for built-in tasks. Remove it.";
    }

    /// <summary>
    /// A task is known by its id, which is ASCII. So letters that cannot be read confuse no two tasks, and must stop no gateway.
    /// </summary>
    private static TaskDefinition WithLetters(TaskDefinition task) =>
        task with { Name = LegacyText.Readable(task.Name), Instruction = LegacyText.Readable(task.Instruction) };

    private static string? EncodingWarning(string path, IEnumerable<TaskDefinition> tasks)
    {
        var legacy = tasks.SelectMany(task => new[] { task.Name, task.Instruction }).Where(LegacyText.IsIn).ToList();
        if (legacy.Find(text => LegacyText.AsWestern(text) is null) is { } lost) return $"{path}: {LegacyText.Unreadable(lost)}";
        return legacy.Count > 0 ? $"{path}: {LegacyText.Assumed(legacy[0])}" : null;
    }

    private static TaskDefinition WithDefaults(TaskDefinition task) => task.Movement == TaskMovements.Free
        ? task with { DurationS = task.DurationS ?? TaskAmounts.UsualFreeS }
        : task with { Repetitions = task.Repetitions ?? TaskAmounts.UsualRepetitions };
}

[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record TaskFileHeading(int? Version = null);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    AllowTrailingCommas = true,
    AllowDuplicateProperties = false,
    ReadCommentHandling = JsonCommentHandling.Skip,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow)]
[JsonSerializable(typeof(TaskFile))]
[JsonSerializable(typeof(TaskFileHeading))]
internal sealed partial class TaskFileJson : JsonSerializerContext;
