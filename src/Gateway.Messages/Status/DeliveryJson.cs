using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes <c>status</c>, <c>health</c> and <c>command/resend</c> without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(GatewayStatus))]
[JsonSerializable(typeof(GatewayHealth))]
[JsonSerializable(typeof(ResendRequest))]
[JsonSerializable(typeof(StreamRange))]
public sealed partial class DeliveryJson : JsonSerializerContext;
