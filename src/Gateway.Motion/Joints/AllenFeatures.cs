using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;

namespace Gateway.Motion.Joints;

/// <summary>The kinematic and kinetic features of one repetition (Allen 2020, appendices B and C).</summary>
internal sealed class AllenFeatures
{
    /// <summary>
    /// A speed or acceleration has to pass this on the other side of zero, so that noise at rest is no crossing.
    /// </summary>
    private const double CrossingDegps = 2, CrossingDegps2 = 20;

    /// <summary>The signals are smoothed at 6 Hz, so spectra take every fifth tick, padded for 0.04 Hz or finer.</summary>
    private const int SpectrumStride = 5, LeastSpectrumLength = 512;

    private static readonly (Dof Inner, Dof Outer)[] Neighbours =
    [
        (Dof.TrunkFlexion, Dof.ShoulderFlexion), (Dof.ShoulderFlexion, Dof.ElbowFlexion), (Dof.ElbowFlexion, Dof.WristDeviation),
        (Dof.ElbowFlexion, Dof.WristFlexion),
    ];

    private readonly Dictionary<string, double> _features = [];

    /// <summary>By snake-case name. A feature of an angle or torque that is not known throughout is left out.</summary>
    public static IReadOnlyDictionary<string, double> Of(JointSeries series, Range ticks, double? heightM)
    {
        var (first, count) = ticks.GetOffsetAndLength(series.Length);
        T[] Over<T>(Func<int, T> value) => [.. Enumerable.Range(first, count).Select(value)];
        var (angles, rates) = (Over(series.AnglesRad), Over(series.RatesRadps));
        var (accelerations, jerks, torques) = (Over(series.AccelerationsRadps2), Over(series.JerksRadps3), Over(series.Torques));

        var features = new AllenFeatures();
        foreach (var dof in Dofs.All)
        {
            if (Degrees(jerks, dof) is not { } jerkDegps3) continue;
            double[] Of(JointValues[] values) => Degrees(values, dof)!;
            features.AddKinematics(dof.Name(), Of(angles), Of(rates), Of(accelerations), jerkDegps3);
            foreach (var (part, name) in JointTorques.PartNames.Index())
                features.AddTorque($"{dof.Name()}_{name}", Array.ConvertAll(torques, torque => torque[part, dof]));
        }

        foreach (var (inner, outer) in Neighbours)
        {
            if (Degrees(angles, inner) is { } innerDeg && Degrees(angles, outer) is { } outerDeg)
                features.AddCoupling($"{inner.Name()}_{outer.Name()}", innerDeg, outerDeg);
        }

        var meanLeanRad = angles.Average(angle => angle[Dof.TrunkFlexion]) - angles[0][Dof.TrunkFlexion];
        features.Add("chest_displacement_mean_m", new Skeleton(heightM ?? double.NaN).LengthM(Segment.Trunk) * meanLeanRad);
        return features._features;
    }

    /// <summary>Null unless known throughout.</summary>
    public static double[]? Degrees(IEnumerable<JointValues> values, Dof dof) =>
        values.Select(value => value[dof] * Units.DegPerRad).ToArray() is var all && all.All(double.IsFinite) ? all : null;

    private static int ZeroCrossings(double[] signal, double deadBand)
    {
        var signs = signal.Where(value => Math.Abs(value) > deadBand).Select(value => Math.Sign(value)).ToArray();
        return signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second);
    }

    /// <summary>The peaks of the amplitude spectrum about the mean, highest first.</summary>
    private static (double Amplitude, double FrequencyHz)[] SpectralPeaks(double[] signal)
    {
        var sparse = signal.Where((_, index) => index % SpectrumStride == 0).ToArray();
        var spectrum = new Complex[Math.Max(LeastSpectrumLength, BitOperations.RoundUpToPowerOf2((uint)sparse.Length))];
        var mean = sparse.Average();
        for (var i = 0; i < sparse.Length; i++) spectrum[i] = sparse[i] - mean;
        Fourier.Forward(spectrum, FourierOptions.NoScaling);

        var amplitudes = Array.ConvertAll(spectrum[..(spectrum.Length / 2)], bin => 2 * bin.Magnitude / sparse.Length);
        return
        [
            .. from bin in Enumerable.Range(1, amplitudes.Length - 2)
               where amplitudes[bin] > amplitudes[bin - 1] && amplitudes[bin] >= amplitudes[bin + 1]
               orderby amplitudes[bin] descending
               select (amplitudes[bin], bin * (double)Grid.RateHz / SpectrumStride / spectrum.Length),
        ];
    }

    private void AddKinematics(
        string name, double[] angleDeg, double[] rateDegps, double[] accelerationDegps2, double[] jerkDegps3)
    {
        var peakDegps = rateDegps.MaximumAbsolute();
        Add($"{name}_variance_deg2", angleDeg.Variance());
        Add($"{name}_max_deg", angleDeg.Max());
        Add($"{name}_peak_speed_degps", peakDegps);
        Add($"{name}_time_to_peak_speed_s", Array.FindIndex(rateDegps, rate => Math.Abs(rate) >= peakDegps) * Grid.StepS);
        Add($"{name}_peak_acceleration_degps2", accelerationDegps2.MaximumAbsolute());
        Add($"{name}_rms_acceleration_degps2", accelerationDegps2.RootMeanSquare());
        Add($"{name}_peak_jerk_degps3", jerkDegps3.MaximumAbsolute());
        Add($"{name}_speed_crossings", ZeroCrossings(rateDegps, CrossingDegps));
        Add($"{name}_acceleration_crossings", ZeroCrossings(accelerationDegps2, CrossingDegps2));
        foreach (var (peak, rank) in SpectralPeaks(rateDegps).Zip(["first", "second"]))
        {
            Add($"{name}_speed_{rank}_amplitude_degps", peak.Amplitude);
            Add($"{name}_speed_{rank}_frequency_hz", peak.FrequencyHz);
        }
    }

    private void AddTorque(string name, double[] torqueNm)
    {
        // Gravity has no torque about the vertical, and rounding noise has no dominant frequency.
        const double LeastNm = 1e-6;
        if (!torqueNm.All(double.IsFinite) || SpectralPeaks(torqueNm) is not [{ Amplitude: > LeastNm } dominant, ..]) return;
        Add($"{name}_amplitude_nm", dominant.Amplitude);
        Add($"{name}_frequency_hz", dominant.FrequencyHz);
    }

    private void AddCoupling(string name, double[] innerDeg, double[] outerDeg)
    {
        Add($"{name}_pearson", Correlation.Pearson(innerDeg, outerDeg));
        Add($"{name}_spearman", Correlation.Spearman(innerDeg, outerDeg));
        Add($"{name}_difference_deg", innerDeg.Zip(outerDeg, (inner, outer) => Math.Abs(outer - inner)).Average());
    }

    private void Add(string name, double value)
    {
        if (double.IsFinite(value)) _features[name] = value;
    }
}
