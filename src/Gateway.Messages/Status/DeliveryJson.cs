using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes <c>status</c>, <c>health</c>, resends and receipts without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(GatewayStatus))]
[JsonSerializable(typeof(GatewayHealth))]
[JsonSerializable(typeof(ResendRequest))]
[JsonSerializable(typeof(StreamRange))]
[JsonSerializable(typeof(Receipt))]
[JsonSerializable(typeof(RetainedState))]
public sealed partial class DeliveryJson : JsonSerializerContext;
