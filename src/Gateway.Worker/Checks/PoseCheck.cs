using Gateway.Delivery;
using Gateway.Motion;

namespace Gateway.Worker.Checks;

/// <summary>
/// Judges a sensor that was laid on one side after another. At rest it must read 1 g, and over each turn the gyroscope must
/// carry gravity from where it was to where it is: that tests its scale and its axes with no reference but the earth.
/// </summary>
internal static class PoseCheck
{
    public const double GravityTolerance = 0.05;

    private const double WindowS = 0.5, StillSpreadG = 0.02, StillRateRadps = 0.15, SamePoseDeg = 3;
    private const double SmallestTurnDeg = 45, TurnToleranceDeg = 6, LongestStepS = 0.15;

    public static Finding NeverStill { get; } = new(
        false,
        "it never lay still, so no side and no turn was tested",
        "If it did lie still, its gyroscope has a large offset or the wrong scale. Calibrate it with its maker's program.");

    public static IEnumerable<Finding> Judge(List<ImuSample> samples)
    {
        Pose? last = null;
        foreach (var pose in Poses(samples))
        {
            if (last is not null && AngleDeg(last.GravityG, pose.GravityG) < SmallestTurnDeg)
            {
                last = pose;
                continue;
            }

            var isOneG = Math.Abs(pose.GravityG.Length - 1) <= GravityTolerance;
            var text = $"{AxisUp(pose.GravityG)} up, {pose.GravityG.Length:0.00} g";
            var errorDeg = last is null ? null : TurnErrorDeg(samples, last, pose);
            if (last is not null)
            {
                text += $", after a turn of {AngleDeg(last.GravityG, pose.GravityG):0}° "
                    + (errorDeg is null ? "with no whole gyroscope signal" : $"that the gyroscope missed by {errorDeg:0.0}°");
            }

            var fix = !isOneG ? "It should read 1 g on every side. Calibrate it with its maker's program."
                : errorDeg > TurnToleranceDeg ? "The gyroscope's scale or axes are wrong. Please send us this capture."
                : null;
            yield return new(fix is null, text, fix);
            last = pose;
        }
    }

    /// <summary>Each run of windows in which the sensor lay still in one position.</summary>
    private static List<Pose> Poses(List<ImuSample> samples)
    {
        List<Pose> poses = [];
        for (int first = 0, end; first < samples.Count; first = end)
        {
            var untilS = samples[first].TimeS + WindowS;
            end = samples.FindIndex(first, sample => sample.TimeS >= untilS);
            if (end < 0) break;
            var window = samples[first..end];
            var gravityG = Mean(window, sample => sample.AccelerationMps2 / Units.GravityMps2);
            var spreadG = window.Average(sample => (sample.AccelerationMps2 / Units.GravityMps2 - gravityG).Length);
            if (!(spreadG < StillSpreadG) || window.Exists(sample => sample.AngularRateRadps.Length > StillRateRadps)) continue;
            if (poses is [.., var last] && last.End == first && AngleDeg(last.GravityG, gravityG) < SamePoseDeg)
                poses[^1] = last with { End = end };
            else poses.Add(new(first, end, gravityG));
        }

        // A single window may be only a pause in a turn.
        return poses.FindAll(pose => samples[pose.End].TimeS - samples[pose.First].TimeS > 1.5 * WindowS).ConvertAll(pose =>
            pose with { GravityG = Mean(samples[pose.First..pose.End], sample => sample.AccelerationMps2 / Units.GravityMps2) });
    }

    /// <summary>Null if the gyroscope is absent or clipped, or samples are missing, on the way.</summary>
    private static double? TurnErrorDeg(List<ImuSample> samples, Pose from, Pose to)
    {
        var biasRadps = Mean(samples[from.First..from.End], sample => sample.AngularRateRadps);
        var gravity = from.GravityG;
        for (var index = from.End; index <= to.First; index++)
        {
            var (before, now) = (samples[index - 1], samples[index]);
            var stepS = now.TimeS - before.TimeS;
            if (!now.HasGyroscope || now.IsSaturated || stepS > LongestStepS) return null;

            // Seen from the sensor, gravity turns the other way.
            var turn = (biasRadps - (before.AngularRateRadps + now.AngularRateRadps) / 2) * stepS;
            gravity = Quat.FromRotationVector(turn).Rotate(gravity);
        }

        return AngleDeg(gravity, to.GravityG);
    }

    private static string AxisUp(Vec3 gravity)
    {
        var (part, name) = new[] { (gravity.X, "x"), (gravity.Y, "y"), (gravity.Z, "z") }.MaxBy(axis => Math.Abs(axis.Item1));
        return (part < 0 ? "-" : "+") + name;
    }

    private static double AngleDeg(Vec3 one, Vec3 other) => one.AngleToRad(other) * Units.DegPerRad;

    private static Vec3 Mean(List<ImuSample> samples, Func<ImuSample, Vec3> value) =>
        samples.Aggregate(Vec3.Zero, (sum, sample) => sum + value(sample)) / samples.Count;

    private sealed record Pose(int First, int End, Vec3 GravityG);
}
