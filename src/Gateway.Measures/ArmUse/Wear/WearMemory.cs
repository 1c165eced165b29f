using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>What the watch on the sensors must not forget in a restart.</summary>
internal sealed record WearMemory(int Version, IReadOnlyList<SensorMemory> Sensors, bool LooksSwapped)
{
    public const string Name = "wear";
    public const int NewestVersion = 1;
}

/// <param name="Site">Where the sensor is worn.</param>
/// <param name="DetectedMounting">Null while the mounting is assumed or configured.</param>
/// <param name="UnusedS">The gateway's running time since the sensor last moved on the body.</param>
/// <param name="Alerted">The code of the alert that this spell without wear has raised, so that it is raised once.</param>
/// <param name="DoubtedMounting">The source and axes of the mounting in use, if it is in doubt.</param>
internal sealed record SensorMemory(
    string Site, string? DetectedMounting = null, long UnusedS = 0, string? Alerted = null, string? DoubtedMounting = null);

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(WearMemory))]
internal sealed partial class WearMemoryJson : JsonSerializerContext;
