namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>How far out a sensor's calibration may be, as standard deviations.</summary>
internal readonly record struct ExpectedErrors(double AccelerometerBiasMps2, double Scale, double Skew)
{
    private const double GyroscopeBiasRadps = 0.05, GyroscopeDelayS = 0.01;

    /// <summary>A cheap sensor as it leaves the factory.</summary>
    public static ExpectedErrors Cheap => new(0.3, 0.02, 0.012);

    /// <summary>A good sensor, or one that has been calibrated.</summary>
    public static ExpectedErrors Good => new(0.075, 0.0045, 0.0015);

    /// <summary>What to expect of a sensor whose errors were estimated so. A good one is not allowed a cheap one's.</summary>
    public static ExpectedErrors Given(ReadOnlySpan<double> errors)
    {
        // Errors of half the cheap size get the whole of it. Small ones are mostly the noise of their estimate.
        static double Allowed(double good, double rms, double cheap) => Math.Clamp(4 * rms * rms / cheap, good, cheap);
        return new(
            Allowed(Good.AccelerometerBiasMps2, Rms(errors.Slice(ErrorState.AccelerometerBias, 3)), Cheap.AccelerometerBiasMps2),
            Allowed(Good.Scale, Rms(errors.Slice(ErrorState.GyroscopeScale, 6)), Cheap.Scale),
            Allowed(Good.Skew, Rms(errors.Slice(ErrorState.GyroscopeSkew, 9)), Cheap.Skew));
    }

    public void AddTo(ErrorCovariance covariance)
    {
        covariance.AddNoise(ErrorState.GyroscopeBias, GyroscopeBiasRadps);
        covariance.AddNoise(ErrorState.AccelerometerBias, AccelerometerBiasMps2);
        covariance.AddNoise(ErrorState.GyroscopeScale, Scale);
        covariance.AddNoise(ErrorState.AccelerometerScale, Scale);
        covariance.AddNoise(ErrorState.GyroscopeDelay, GyroscopeDelayS, axes: 1);
        covariance.AddNoise(ErrorState.GyroscopeSkew, Skew, axes: 9);
    }

    private static double Rms(ReadOnlySpan<double> values) => Math.Sqrt(values.ToArray().Average(value => value * value));
}
