using MathNet.Numerics.Distributions;

namespace Gateway.Motion.Tests.Orientation;

/// <summary>The samples of a sensor whose orientation and velocity are given in closed form.</summary>
internal sealed record KnownMotion(Func<double, Quat> OrientationAt)
{
    public static readonly Vec3 EarthFieldUt = new(0, 18, -42);

    public static readonly Quat Askew = Quat.FromRotationVector(new(0.7, -1.9, 1.1));

    public static KnownMotion Still { get; } = new(_ => Askew);

    /// <summary>Turns about all three axes, at about 100°/s.</summary>
    public static KnownMotion Waving { get; } = new(timeS =>
        Askew * Quat.FromRotationVector(new(Math.Sin(1.3 * timeS), 0.8 * Math.Sin(2.1 * timeS), 1.2 * Math.Sin(0.7 * timeS))));

    public Func<double, Vec3> VelocityMpsAt { get; init; } = _ => Vec3.Zero;

    /// <summary>In the earth frame; null for a sensor without a magnetometer.</summary>
    public Func<double, Vec3>? FieldUtAt { get; init; }

    /// <summary>Each stands for the step that ends at its time, and has a consumer sensor's noise.</summary>
    public IEnumerable<ImuSample> Samples(double durationS)
    {
        var random = new Random(1);
        Vec3 Noise(double sd) => new(Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd), Normal.Sample(random, 0, sd));
        for (var tick = 0; tick < Grid.Ticks(durationS); tick++)
        {
            var (beforeS, timeS) = (Grid.TimeS(tick - 1), Grid.TimeS(tick));
            var forceMps2 = (VelocityMpsAt(timeS) - VelocityMpsAt(beforeS)) / Grid.StepS + Vec3.UnitZ * Units.GravityMps2;
            yield return new(
                timeS,
                OrientationAt((beforeS + timeS) / 2).Inverse().Rotate(forceMps2) + Noise(0.02),
                (OrientationAt(beforeS).Inverse() * OrientationAt(timeS)).ToRotationVector() / Grid.StepS + Noise(0.001),
                OrientationAt(timeS).Inverse().Rotate(FieldUtAt?.Invoke(timeS) ?? default),
                SampleMarks.Gyroscope | (FieldUtAt is null ? 0 : SampleMarks.Magnetometer));
        }
    }
}
