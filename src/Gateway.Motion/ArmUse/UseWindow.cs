using System.Runtime.CompilerServices;

namespace Gateway.Motion.ArmUse;

/// <summary>
/// The features of Lum (2020) and Subash (2022) for a quarter of a second of one wrist, in the standard mounting.
/// </summary>
/// <param name="MeanMps2">Of each axis, with gravity.</param>
/// <param name="VarianceM2ps4">The sample variance of each axis.</param>
/// <param name="Norm">Null where they were not asked for, or a table of windows lacks them.</param>
internal readonly record struct UseWindow(Vec3 MeanMps2, Vec3 VarianceM2ps4, NormFeatures? Norm = null)
{
    public const int PerSecond = 4, Ticks = Grid.RateHz / PerSecond;

    public double TotalVarianceM2ps4 => VarianceM2ps4.X + VarianceM2ps4.Y + VarianceM2ps4.Z;
}

/// <summary>The five features of the acceleration's size. Entropy is in nats.</summary>
internal readonly record struct NormFeatures(
    double MeanMps2, double VarianceM2ps4, double LeastMps2, double MostMps2, double Entropy);

/// <summary>
/// Cuts one wrist's samples into windows. It takes every second tick, because the study sampled at 50 Hz: a 50 Hz sensor
/// then gives its own samples and none of those interpolated between them, and a 100 Hz sensor gives the same.
/// </summary>
internal sealed class WindowCutter(bool withNorm)
{
    private const int MostSamples = (UseWindow.Ticks + 1) / 2, LeastSamples = 10;
    private const double EntropyBandwidthMps2 = 0.2 * Units.GravityMps2;

    private readonly Vec3[] _samplesMps2 = new Vec3[MostSamples];
    private int _count;

    public static bool EndsWindow(long tick) => (tick + 1) % UseWindow.Ticks == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(long tick, in SiteReading reading)
    {
        if (reading.IsPresent && tick % 2 == 0) _samplesMps2[_count++] = reading.Sample.AccelerationMps2;
    }

    /// <summary>Null if too much of the window had no signal.</summary>
    public UseWindow? EndWindow()
    {
        var samples = _samplesMps2.AsSpan(0, _count);
        _count = 0;
        if (samples.Length < LeastSamples) return null;

        var (mean, squares) = (Vec3.Zero, Vec3.Zero);
        foreach (var sample in samples) mean += sample / samples.Length;
        foreach (var sample in samples) squares += (sample - mean).Squares();
        return new(mean, squares / (samples.Length - 1), withNorm ? DescribeNorm(samples) : null);
    }

    private static NormFeatures DescribeNorm(ReadOnlySpan<Vec3> samples)
    {
        Span<double> norms = stackalloc double[samples.Length];
        for (var i = 0; i < norms.Length; i++) norms[i] = samples[i].Length;
        norms.Sort();
        var (mean, squares) = (0.0, 0.0);
        foreach (var norm in norms) mean += norm / norms.Length;
        foreach (var norm in norms) squares += (norm - mean) * (norm - mean);
        return new(mean, squares / (norms.Length - 1), norms[0], norms[^1], Entropy(norms));
    }

    /// <summary>The Shannon entropy of a Gaussian kernel density taken at the samples themselves, as in the study.</summary>
    private static double Entropy(ReadOnlySpan<double> norms)
    {
        var (total, weightedLogs) = (0.0, 0.0);
        foreach (var at in norms)
        {
            var density = 0.0;
            foreach (var norm in norms)
                density += Math.Exp(-(at - norm) * (at - norm) / (2 * EntropyBandwidthMps2 * EntropyBandwidthMps2));
            total += density;
            weightedLogs += density * Math.Log(density);
        }

        return Math.Log(total) - weightedLogs / total;
    }
}

internal static class AxisSquares
{
    /// <summary>Each component times itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 Squares(this Vec3 vector) => new(vector.X * vector.X, vector.Y * vector.Y, vector.Z * vector.Z);
}
