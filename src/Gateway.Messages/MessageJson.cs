using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes the envelope and the general payloads without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(RecordEnvelope))]
[JsonSerializable(typeof(Alert))]
[JsonSerializable(typeof(CommandResponse))]
[JsonSerializable(typeof(SensorStatus))]
public sealed partial class MessageJson : JsonSerializerContext;
