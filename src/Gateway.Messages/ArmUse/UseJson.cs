using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes the payloads of arm use without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(LiveUse))]
[JsonSerializable(typeof(WearStatus))]
[JsonSerializable(typeof(UseMinute))]
[JsonSerializable(typeof(UseDay))]
public sealed partial class UseJson : JsonSerializerContext;
