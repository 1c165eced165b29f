using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;

namespace Gateway.Patient;

/// <summary>All that the page shows. It holds codes and numbers; the words are in the page's text file.</summary>
internal sealed record PageState
{
    public required bool Simulated { get; init; }

    /// <summary>The arm whose use is shown; null when none is named as affected and both have a sensor.</summary>
    public required string? Side { get; init; }

    public required IReadOnlyList<SensorCondition> Sensors { get; init; }

    public required int? GoalMinutes { get; init; }

    /// <summary>Seven days, of which the last is today.</summary>
    public required IReadOnlyList<DayUse> Week { get; init; }

    public required IReadOnlyList<TodaysTask> Tasks { get; init; }

    /// <summary>
    /// The task of <see cref="Assessment"/>, which a clinician may have started and need not be one of today's.
    /// </summary>
    public required TaskDefinition? Running { get; init; }

    public required AssessmentProgress? Assessment { get; init; }

    /// <summary>Null unless there are sensors that calibrating would help.</summary>
    public required CalibrationProgress? Calibration { get; init; }
}

/// <param name="Site">Where it is worn.</param>
/// <param name="Condition">The one thing to see to, which the text file words as <c>condition.*</c> and <c>remedy.*</c>.</param>
/// <param name="BatteryPercent">Null if the sensor does not say.</param>
internal sealed record SensorCondition(string Site, string Condition, int? BatteryPercent)
{
    /// <summary>Of a sensor that logs and says so.</summary>
    public int? MemoryPercent { get; init; }

    /// <summary>Null unless its log is being downloaded.</summary>
    public int? DownloadPercent { get; init; }
}

/// <param name="Date">In the patient's time zone.</param>
/// <param name="UseMinutes">Null when nothing was measured.</param>
/// <param name="Partial">Too little of a past day was measured to compare it with the goal.</param>
/// <param name="Awaited">More of a past day is to come from a sensor's log.</param>
internal sealed record DayUse(DateOnly Date, int? UseMinutes, bool Partial, bool Awaited);

internal sealed record TodaysTask(TaskDefinition Definition, int? Repetitions, bool Done);

internal sealed record StartRequest(string Task);

/// <param name="Unable">The patient says that the task is too hard.</param>
internal sealed record StopRequest(bool Unable);

/// <summary>The stored form of the care plan.</summary>
internal sealed record KeptPlan(int Version, JsonElement Plan);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(PageState))]
[JsonSerializable(typeof(StartRequest))]
[JsonSerializable(typeof(StopRequest))]
[JsonSerializable(typeof(KeptPlan))]
[JsonSerializable(typeof(Dictionary<string, string>))]
internal sealed partial class PageJson : JsonSerializerContext;
