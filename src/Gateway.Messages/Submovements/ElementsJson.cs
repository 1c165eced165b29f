using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes submovements, and what is estimated from them, without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(ElementsMinute))]
[JsonSerializable(typeof(ElementsLive))]
[JsonSerializable(typeof(FreeMovement))]
[JsonSerializable(typeof(ImpairmentEstimate))]
public sealed partial class ElementsJson : JsonSerializerContext;
