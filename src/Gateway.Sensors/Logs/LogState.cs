using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.MetaMotion;
using Gateway.Sensors.Polar;

namespace Gateway.Sensors.Logs;

/// <summary>What the gateway must remember of one logging sensor across its own restarts.</summary>
internal sealed class LogState
{
    private const int PresentVersion = 1;

    public int Version { get; set; } = PresentVersion;

    public string SensorId { get; set; } = "";

    public bool IsRecording { get; set; }

    public double? MemoryUsedFraction { get; set; }

    public DateTimeOffset? FetchedUntil { get; set; }

    public ClockHistory Clock { get; set; } = new();

    public MetaMotionLogState? MetaMotion { get; set; }

    public PolarCut? PolarCut { get; set; }

    /// <summary>Those that have given all that can be read of them, and stay on the sensor for the rest.</summary>
    public List<PolarEntry> PolarFilesLeft { get; set; } = [];

    /// <summary>Null if the bytes are damaged or of another version.</summary>
    public static LogState? Parse(byte[] bytes)
    {
        try
        {
            var state = JsonSerializer.Deserialize(bytes, LogStateJson.Default.LogState);
            return state?.Version == PresentVersion && state.Clock.Runs.TrueForAll(run => run?.Ties.Count > 0) ? state : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public byte[] ToBytes() => JsonSerializer.SerializeToUtf8Bytes(this, LogStateJson.Default.LogState);
}

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, RespectNullableAnnotations = true, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(LogState))]
internal sealed partial class LogStateJson : JsonSerializerContext;
