using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>Looks for a tremor: a narrow peak in the acceleration's spectrum, where intended movement gives a slope.</summary>
internal static class TremorSpectrum
{
    private const int FrameTicks = 256;
    private const double BinHz = Grid.RateHz / (double)FrameTicks, LowestHz = 2.5, HighestHz = 12;

    /// <summary>The peak's power over that 1.2 Hz to either side. Jerky movement alone seldom passes 10.</summary>
    private const double LeastProminence = 20;

    private const int SideBins = 3;

    /// <summary>A tremor whose speed has a smaller amplitude changes no measure.</summary>
    private const double LeastMps = 0.004;

    /// <summary>A peak this strong, and beyond brisk movement, may be blunter: its tremor may come and go.</summary>
    private const double StrongMps = 0.006, BeyondBriskHz = 3.4;

    /// <summary>To within about 0.1 Hz; null if there is no tremor.</summary>
    public static double? PeakHz(ReadOnlySpan<Vec3> accelerationMps2)
    {
        var power = Power(accelerationMps2);
        int? peak = null;
        for (var bin = (int)(LowestHz / BinHz); bin <= HighestHz / BinHz; bin++)
        {
            var prominence = power[bin] / Math.Sqrt(power[bin - SideBins] * power[bin + SideBins]);
            if (!(power[bin] > power[bin - 1] && power[bin] >= power[bin + 1]) || SpeedMps(bin) < LeastMps) continue;
            var isStrong = SpeedMps(bin) > StrongMps && bin * BinHz > BeyondBriskHz;
            var isTremor = prominence > (isStrong ? LeastProminence / 4 : LeastProminence);
            if (isTremor && (peak is not { } best || SpeedMps(bin) > SpeedMps(best))) peak = bin;
        }

        if (peak is not { } top) return null;
        var (below, at, above) = (Math.Log(power[top - 1]), Math.Log(power[top]), Math.Log(power[top + 1]));
        return (top + (above - below) / (2 * (2 * at - below - above))) * BinHz;

        double SpeedMps(int bin) => Math.Sqrt(power[bin]) / (2 * Math.PI * bin * BinHz);
    }

    /// <summary>
    /// Welch's squared amplitudes. Frames count alike however brisk they are, so that a few quick reaches hide no small tremor.
    /// </summary>
    private static double[] Power(ReadOnlySpan<Vec3> signal)
    {
        var (power, frame, totalWeight) = (new double[FrameTicks / 2], new double[FrameTicks / 2], 0.0);
        var spectrum = new Complex[FrameTicks];
        for (var first = 0; first + FrameTicks <= signal.Length; first += FrameTicks / 2)
        {
            Array.Clear(frame);
            for (var axis = 0; axis < 3; axis++)
            {
                for (var i = 0; i < FrameTicks; i++)
                    spectrum[i] = signal[first + i][axis] * (1 - Math.Cos(2 * Math.PI * i / FrameTicks)) * 2 / FrameTicks;
                Fourier.Forward(spectrum, FourierOptions.NoScaling);
                for (var bin = 2; bin < frame.Length; bin++) frame[bin] += Math.Pow(spectrum[bin].Magnitude, 2);
            }

            var weight = 1 / Math.Sqrt(0.1 + frame.Sum());
            for (var bin = 0; bin < frame.Length; bin++) power[bin] += frame[bin] * weight;
            totalWeight += weight;
        }

        return Array.ConvertAll(power, each => each / totalWeight);
    }
}
