using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Gateway.Motion.Repetitions;

/// <summary>Measures of how smooth a speed profile on the <see cref="Grid"/> is.</summary>
internal static class Smoothness
{
    private const int PadLevel = 4;
    private const double HighestHz = 10, LeastAmplitude = 0.05;

    private const double UnitRiseMps = 0.02;
    private const int UnitSpacingTicks = 15;

    /// <summary>Spectral arc length (Balasubramanian and others, 2015).</summary>
    public static double Sparc(ReadOnlySpan<double> speedMps)
    {
        var spectrum = new Complex[BitOperations.RoundUpToPowerOf2((uint)speedMps.Length) << PadLevel];
        for (var i = 0; i < speedMps.Length; i++) spectrum[i] = speedMps[i];
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        // Speed is never negative, so the spectrum is highest at 0 Hz.
        double Amplitude(int bin) => spectrum[bin].Magnitude / spectrum[0].Magnitude;
        var last = (int)(HighestHz / Grid.RateHz * spectrum.Length);
        while (last > 1 && Amplitude(last) < LeastAmplitude) last--;

        var length = 0.0;
        for (var bin = 1; bin <= last; bin++) length += double.Hypot(1.0 / last, Amplitude(bin) - Amplitude(bin - 1));
        return -length;
    }

    /// <summary>The negative logarithm of squared jerk, scaled by duration and peak speed.</summary>
    public static double LogDimensionlessJerk(ReadOnlySpan<double> speedMps)
    {
        var (squaredJerk, peakMps) = (0.0, 0.0);
        foreach (var speed in speedMps) peakMps = Math.Max(peakMps, speed);
        for (var i = 2; i < speedMps.Length; i++)
        {
            var jerk = (speedMps[i] - 2 * speedMps[i - 1] + speedMps[i - 2]) / (Grid.StepS * Grid.StepS);
            squaredJerk += jerk * jerk * Grid.StepS;
        }

        return -Math.Log(Math.Pow(speedMps.Length * Grid.StepS, 3) / (peakMps * peakMps) * squaredJerk);
    }

    /// <summary>
    /// Peaks more than 20 mm/s above the minimum before them and at least 150 ms apart (Alt Murphy's definition).
    /// </summary>
    public static int MovementUnits(ReadOnlySpan<double> speedMps, Range leftOut = default)
    {
        var (units, lastUnit, troughMps) = (0, -UnitSpacingTicks, speedMps[0]);
        for (var i = 1; i < speedMps.Length - 1; i++)
        {
            troughMps = Math.Min(troughMps, speedMps[i]);
            if (speedMps[i] <= speedMps[i - 1] || speedMps[i] < speedMps[i + 1]) continue;

            var isLeftOut = i >= leftOut.Start.Value && i < leftOut.End.Value;
            if (!isLeftOut && speedMps[i] - troughMps > UnitRiseMps && i - lastUnit >= UnitSpacingTicks)
                (units, lastUnit) = (units + 1, i);
            troughMps = speedMps[i];
        }

        return units;
    }
}
