using Gateway.Motion;
using MathNet.Numerics.Distributions;

namespace Gateway.Accuracy.Repetitions;

/// <summary>
/// Computes what an IMU on an optical pose would read. Each error has this size on each axis, and a random sign.
/// </summary>
internal sealed record VirtualSensor(double Scale = 0.003, double OffsetMps2 = 0.04, double BiasRadps = 0.006)
{
    private const double NoiseMps2 = 0.02, NoiseRadps = 0.002;

    /// <summary>
    /// The share of samples that never arrive. The others are spaced evenly, as from a sensor that sends no time.
    /// </summary>
    public double Loss { get; init; }

    /// <summary>The share of each axis that leaks into the next, and into the one after.</summary>
    public double Skew { get; init; }

    public List<ImuSample> Read(OpticalMovement movement, Random random)
    {
        Vec3 Signs(double size) => new Vec3(random.Next(2) - 0.5, random.Next(2) - 0.5, random.Next(2) - 0.5) * (2 * size);
        Vec3 Noise(double sd) => new(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));
        Func<Vec3, Vec3> Distortion()
        {
            var (own, next, last) = (Signs(Scale), Skew > 0 ? Signs(Skew) : default, Skew > 0 ? Signs(Skew) : default);
            return v => v + new Vec3(
                own.X * v.X + next.X * v.Y + last.X * v.Z,
                own.Y * v.Y + next.Y * v.Z + last.Y * v.X,
                own.Z * v.Z + next.Z * v.X + last.Z * v.Y);
        }

        var (forceRead, rateRead, offsetMps2, biasRadps) = (Distortion(), Distortion(), Signs(OffsetMps2), Signs(BiasRadps));
        var (position, orientation, samples) = (movement.PositionM, movement.Orientation, new List<ImuSample>());
        for (var tick = 0; tick < movement.Count; tick++)
        {
            var at = Math.Clamp(tick, 1, movement.Count - 2);
            var force = (position[at - 1] - position[at] * 2 + position[at + 1]) / (Grid.StepS * Grid.StepS)
                + Vec3.UnitZ * Units.GravityMps2;
            var rate = (orientation[at - 1].Inverse() * orientation[at + 1]).ToRotationVector() / (2 * Grid.StepS);
            if (random.NextDouble() < Loss) continue;
            samples.Add(new(
                0,
                forceRead(orientation[at].Inverse().Rotate(force)) + offsetMps2 + Noise(NoiseMps2),
                rateRead(rate) + biasRadps + Noise(NoiseRadps),
                Marks: SampleMarks.Gyroscope)
            { UnplacedLoss = (Half)Loss });
        }

        return [.. samples.Select((sample, row) => sample with { TimeS = Grid.TimeS(row) * movement.Count / samples.Count })];
    }
}
