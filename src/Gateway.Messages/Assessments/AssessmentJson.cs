using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes the payloads of guided assessments without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(Repetition))]
[JsonSerializable(typeof(Assessment))]
[JsonSerializable(typeof(StartAssessment))]
[JsonSerializable(typeof(CancelAssessment))]
[JsonSerializable(typeof(AssessmentRefusal))]
[JsonSerializable(typeof(AssessmentProgress))]
[JsonSerializable(typeof(TaskList))]
[JsonSerializable(typeof(TaskLadder))]
[JsonSerializable(typeof(ReliabilityReport))]
public sealed partial class AssessmentJson : JsonSerializerContext;
