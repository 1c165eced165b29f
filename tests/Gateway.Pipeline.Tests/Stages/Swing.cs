using Gateway.Motion;

namespace Gateway.Pipeline.Tests.Stages;

/// <summary>A signal known in closed form: a sensor that rocks about x at 2 Hz, by 0.3 rad each way.</summary>
internal static class Swing
{
    private const double Omega = 2 * Math.PI * 2;

    public static double AngleRad(double timeS) => 0.3 * Math.Sin(Omega * timeS);

    public static ImuSample At(double timeS) => new(
        timeS,
        new Vec3(0, Math.Sin(AngleRad(timeS)), Math.Cos(AngleRad(timeS))) * Units.GravityMps2,
        new Vec3(0.3 * Omega * Math.Cos(Omega * timeS), 0, 0),
        Marks: SampleMarks.Gyroscope);

    public static List<ImuSample> Samples(double durationS, double rateHz = 100, double startS = 0) =>
        [.. Enumerable.Range(0, (int)(durationS * rateHz) + 1).Select(i => At(startS + i / rateHz))];
}
