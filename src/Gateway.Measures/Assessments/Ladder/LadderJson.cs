using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Measures.Assessments.Ladder;

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(HealthyReference))]
[JsonSerializable(typeof(KeptAttempts))]
internal sealed partial class LadderJson : JsonSerializerContext;
