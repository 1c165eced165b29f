using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>Reads and writes the payloads of joint angles and their calibration without reflection.</summary>
[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(StreamPose))]
[JsonSerializable(typeof(LivePose))]
[JsonSerializable(typeof(StartCalibration))]
[JsonSerializable(typeof(CancelCalibration))]
[JsonSerializable(typeof(CalibrationProgress))]
public sealed partial class JointsJson : JsonSerializerContext;
