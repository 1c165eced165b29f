using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Motion;
using Gateway.Motion.Joints;

namespace Gateway.Measures.Joints;

/// <summary>The calibration as it is kept across restarts.</summary>
internal sealed record StoredCalibration(int Version, IReadOnlyList<StoredAlignment>? Sites)
{
    public const string Name = "calibration";
    public const int CurrentVersion = 1;
}

/// <summary>
/// One sensor's alignment, w x y z from its standard axes to its segment's, and the mounting it was made under.
/// </summary>
internal sealed record StoredAlignment(string Site, DateTime Time, string Mounting, double[] SensorToSegment, double Quality)
{
    public static StoredAlignment From(SensorAlignment made, DateTime timeUtc, Mounting mounting)
    {
        var (w, x, y, z) = made.SensorToSegment;
        return new(made.Site.Name(), timeUtc, mounting.Name, [w, x, y, z], made.Quality);
    }

    /// <summary>Null if what was stored makes no sense.</summary>
    public SensorAlignment? Read() => Sites.ParseSite(Site ?? "") is { } site && SensorToSegment is [var w, var x, var y, var z]
        && Math.Abs(w * w + x * x + y * y + z * z - 1) < 1e-6
            ? new(site, new(w, x, y, z), Quality)
            : null;
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(StoredCalibration))]
internal sealed partial class StoredCalibrationJson : JsonSerializerContext;
