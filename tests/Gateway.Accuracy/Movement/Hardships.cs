using Gateway.Motion;
using MathNet.Numerics.Distributions;

namespace Gateway.Accuracy.Movement;

/// <summary>Makes a laboratory recording more like one from a home. The true orientation stays as it was.</summary>
internal static class Hardships
{
    /// <summary>Drops everything up to five seconds into the movement, so that no rest reveals the gyroscope's bias.</summary>
    public static OpticalTrial StartedInMotion(OpticalTrial trial)
    {
        var first = Array.FindIndex(trial.Orientations, orientation => orientation is not null) + Grid.Ticks(5);
        return new(
            trial.Name,
            [.. trial.Samples[first..].Select((sample, row) => sample with { TimeS = Grid.TimeS(row) })],
            trial.Orientations[first..],
            trial.VelocitiesMps[first..]);
    }

    /// <summary>
    /// Adds the faults of an uncalibrated sensor: 0.7 % of scale, 0.3 % across axes, 0.6°/s, 0.12 m/s² and noise.
    /// </summary>
    public static OpticalTrial CheapSensor(OpticalTrial trial)
    {
        var random = RandomFor(trial);
        Vec3 Draw(double sd) => new(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));
        Mat3 Gain()
        {
            var scale = Draw(0.007);
            return new(
                Draw(0.003) with { X = 1 + scale.X }, Draw(0.003) with { Y = 1 + scale.Y }, Draw(0.003) with { Z = 1 + scale.Z });
        }

        var (accelerometer, gyroscope, biasMps2, biasRadps) = (Gain(), Gain(), Draw(0.12), Draw(0.01));
        return trial with
        {
            Samples = Array.ConvertAll(trial.Samples, sample => sample with
            {
                AccelerationMps2 = accelerometer * sample.AccelerationMps2 + biasMps2 + Draw(0.03),
                AngularRateRadps = gyroscope * sample.AngularRateRadps + biasRadps + Draw(0.002),
            }),
        };
    }

    /// <summary>
    /// Carries the sensor about during its movement: every 6 s a new direction, at 0, 0.6 or 1.1 m/s, with steps.
    /// </summary>
    public static OpticalTrial Walking(OpticalTrial trial)
    {
        var random = RandomFor(trial);
        var (samples, toEarth) = (trial.Samples.ToArray(), Quat.Identity);
        Vec3 goalMps = default, easedMps = default, paceMps = default, lastMps = default;
        for (var row = 0; row < samples.Length; row++)
        {
            if (row % Grid.Ticks(6) == 0)
            {
                var speedMps = trial.Orientations[row] is null ? 0 : random.GetItems([0, 0.6, 1.1], 1)[0];
                goalMps = Quat.FromAxisAngle(Vec3.UnitZ, random.NextDouble() * Math.Tau).Rotate(Vec3.UnitX * speedMps);
            }

            easedMps = Vec3.Lerp(easedMps, goalMps, Grid.StepS / 0.3);
            paceMps = Vec3.Lerp(paceMps, easedMps, Grid.StepS / 0.3);
            var strideRad = Math.Tau * 0.9 * Grid.TimeS(row);
            var velocityMps = paceMps * (1 + 0.3 * Math.Sin(strideRad))
                + Vec3.UnitZ * (0.15 * paceMps.Length * Math.Sin(2 * strideRad));
            toEarth = trial.Orientations[row] ?? toEarth * Quat.FromRotationVector(samples[row].AngularRateRadps * Grid.StepS);
            var addedMps2 = toEarth.Inverse().Rotate(velocityMps - lastMps) / Grid.StepS;
            samples[row] = samples[row] with { AccelerationMps2 = samples[row].AccelerationMps2 + addedMps2 };
            lastMps = velocityMps;
        }

        return trial with { Samples = samples };
    }

    private static Random RandomFor(OpticalTrial trial) => new(trial.Name.Sum(letter => letter));
}
