using System.Numerics;

namespace Gateway.Motion.Signals;

/// <summary>A second-order section with a0 = 1.</summary>
internal readonly record struct Biquad(double B0, double B1, double B2, double A1, double A2)
{
    public double GainAtZeroHz => (B0 + B1 + B2) / (1 + A1 + A2);
}

/// <summary>Butterworth designs by the bilinear transform, with orders counted as SciPy's <c>butter</c> counts them.</summary>
internal static class Butterworth
{
    public static Biquad[] LowPass(int order, double cutoffHz, double rateHz = Grid.RateHz) =>
        OneEdge(order, Warp(cutoffHz, rateHz), zero: -1);

    public static Biquad[] HighPass(int order, double cutoffHz, double rateHz = Grid.RateHz) =>
        OneEdge(order, Warp(cutoffHz, rateHz), zero: 1);

    /// <summary>Has twice <paramref name="order"/> poles.</summary>
    public static Biquad[] BandPass(int order, double lowHz, double highHz, double rateHz = Grid.RateHz)
    {
        var (low, high) = (Warp(lowHz, rateHz), Warp(highHz, rateHz));
        var centre = Bilinear(new Complex(0, Math.Sqrt(low * high)));
        var sections = new List<Biquad>();
        for (var k = 0; k < (order + 1) / 2; k++)
        {
            var half = PrototypePole(order, k) * (high - low) / 2;
            var root = Complex.Sqrt(half * half - low * high);
            var (first, second) = (Bilinear(half + root), Bilinear(half - root));
            if (2 * k + 1 == order)
            {
                sections.Add(Section(1, -1, first, second, centre));
                continue;
            }

            sections.Add(Section(1, -1, first, Complex.Conjugate(first), centre));
            sections.Add(Section(1, -1, second, Complex.Conjugate(second), centre));
        }

        return [.. sections];
    }

    private static Biquad[] OneEdge(int order, double edge, double zero) =>
    [
        .. Enumerable.Range(0, (order + 1) / 2).Select(k =>
        {
            var pole = Bilinear(PrototypePole(order, k) * edge);
            return 2 * k + 1 == order
                ? Section(zero, 0, pole, 0, unitGainAt: -zero)
                : Section(zero, zero, pole, Complex.Conjugate(pole), unitGainAt: -zero);
        }),
    ];

    private static Biquad Section(double zero1, double zero2, Complex pole1, Complex pole2, Complex unitGainAt)
    {
        var z = unitGainAt;
        var gain = ((z - pole1) * (z - pole2) / ((z - zero1) * (z - zero2))).Magnitude;
        return new(gain, -gain * (zero1 + zero2), gain * zero1 * zero2, -(pole1 + pole2).Real, (pole1 * pole2).Real);
    }

    private static Complex PrototypePole(int order, int k) =>
        Complex.FromPolarCoordinates(1, Math.PI * (2 * k + order + 1) / (2 * order));

    private static double Warp(double frequencyHz, double rateHz) => Math.Tan(Math.PI * frequencyHz / rateHz);

    private static Complex Bilinear(Complex s) => (1 + s) / (1 - s);
}
