using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>
/// The payload of <c>command/care-plan</c>: what the clinic asks of a patient each day. It replaces the whole of the last plan,
/// so sending it twice does no harm.
/// </summary>
public sealed record CarePlan
{
    public const string Command = "care-plan";
    public const int MostGoalMinutes = 960, MostTasks = 12, MostRepetitions = 30;

    /// <summary>The caller's own id for the request, which the response repeats.</summary>
    public string? Transaction { get; init; }

    /// <summary>A gateway refuses a plan for anyone but its own patient.</summary>
    public required string Patient { get; init; }

    /// <summary>Minutes a day of use of the affected arm; null for no goal.</summary>
    public int? GoalMinutes { get; init; }

    /// <summary>The tasks to do each day, in order.</summary>
    public required IReadOnlyList<PrescribedTask> Tasks { get; init; }

    /// <summary>What is wrong with the plan and how to mend it; null if nothing is.</summary>
    public string? FindFault()
    {
        if (!Ids.IsValid(Patient)) return $"The patient's id must be {Ids.Rule}.";
        if (GoalMinutes is < 1 or > MostGoalMinutes) return $"The goal must be from 1 to {MostGoalMinutes} minutes, or left out.";
        if (Tasks.Count > MostTasks) return $"A plan holds at most {MostTasks} tasks.";
        if (Tasks.Any(task => !Ids.IsValid(task?.Task))) return $"A task's id must be {Ids.Rule}.";
        if (Tasks.DistinctBy(task => task.Task).Count() < Tasks.Count) return "A plan may hold each task only once.";
        return Tasks.Any(task => task.Repetitions is < 1 or > MostRepetitions)
            ? $"Repetitions must be from 1 to {MostRepetitions}, or left out."
            : null;
    }
}

public sealed record PrescribedTask
{
    /// <summary>The id of a task that the gateway knows, such as <c>drinking</c>.</summary>
    public required string Task { get; init; }

    /// <summary>Null leaves the number to the task.</summary>
    public int? Repetitions { get; init; }
}

/// <summary>Reads and writes care plans without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(CarePlan))]
public sealed partial class CarePlanJson : JsonSerializerContext;
