using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Motion;
using Gateway.Motion.Calibration;

namespace Gateway.Pipeline.Fusion;

/// <summary>What has been learnt of one site's sensor, as the journal keeps it. Vectors are x, y and z in its own axes.</summary>
internal sealed record CalibrationMemory(
    int Version, string? Sensor, IReadOnlyList<PoseMemory> Poses, double[] GyroscopeBiasRadps, int GyroscopeMoments)
{
    public const int NewestVersion = 1;

    public static string Name(Site site) => "sensor-calibration-" + site.Name();

    public static CalibrationMemory Of(CalibrationLearner learner, string? sensor) => new(
        NewestVersion,
        sensor,
        [.. learner.Poses.Select(pose => new PoseMemory(ToAxes(pose.MeanMps2), pose.Moments, pose.AgeMoments))],
        ToAxes(learner.GyroscopeBiasRadps),
        learner.GyroscopeMoments);

    public void Restore(CalibrationLearner learner) => learner.Restore(
        Poses.Select(pose => new StillPose(FromAxes(pose.MeanMps2), pose.Moments, pose.AgeMoments)),
        FromAxes(GyroscopeBiasRadps),
        GyroscopeMoments);

    private static double[] ToAxes(Vec3 vector) => [Math.Round(vector.X, 5), Math.Round(vector.Y, 5), Math.Round(vector.Z, 5)];

    private static Vec3 FromAxes(double[] axes) => new(axes[0], axes[1], axes[2]);
}

/// <summary>A <see cref="StillPose"/>.</summary>
internal sealed record PoseMemory(double[] MeanMps2, int Moments, int AgeMoments);

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(CalibrationMemory))]
internal sealed partial class CalibrationMemoryJson : JsonSerializerContext;
