using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Measures.ArmUse.Wear;
using Gateway.Motion;

namespace Gateway.Worker.Hosting.Late;

/// <summary>What late runs have found of one patient's sensors, as the journal keeps it. A newer version is ignored.</summary>
internal sealed record LateMemory(int Version, LateSensor[] Sensors, bool LooksSwapped)
{
    public const string Name = "late-sensors";
    public const int NewestVersion = 1;

    public LateSensor Of(Site site, string? sensor) =>
        Sensors.FirstOrDefault(one => (one.Site, one.Sensor) == (site.Name(), sensor)) ?? new(site.Name(), sensor);

    public LateMemory With(LateSensor sensor) =>
        this with { Sensors = [sensor, .. Sensors.Where(one => (one.Site, one.Sensor) != (sensor.Site, sensor.Sensor))] };
}

/// <param name="Site">Where it is worn.</param>
/// <param name="Sensor">As it is configured; null for files that were imported by hand.</param>
/// <param name="Wear">Its mounting, as far as it was found. Null before its first run.</param>
/// <param name="MovedUtc">When it last moved on the body.</param>
/// <param name="WorkedUntilUtc">How far its log has been worked off.</param>
internal sealed record LateSensor(
    string Site, string? Sensor, SensorMemory? Wear = null, DateTime? MovedUtc = null, DateTime? WorkedUntilUtc = null);

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(LateMemory))]
internal sealed partial class LateMemoryJson : JsonSerializerContext;
