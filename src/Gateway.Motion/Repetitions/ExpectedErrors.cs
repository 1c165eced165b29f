namespace Gateway.Motion.Repetitions;

/// <summary>
/// What the smoother expects of a consumer MEMS sensor with only its factory calibration, as standard deviations.
/// </summary>
internal static class ExpectedErrors
{
    private const double GyroscopeBiasRadps = 0.05, AccelerometerBiasMps2 = 0.08, Scale = 0.005, GyroscopeDelayS = 0.01;

    // Random walks, for each √s.
    private const double AttitudeWalkRad = 2e-4, VelocityWalkMps = 3e-3;
    private const double GyroscopeBiasWalkRadps = 2e-4, AccelerometerBiasWalkMps2 = 3e-4;

    /// <summary>Skewed axes add to the walks in proportion to the movement, in √s.</summary>
    private const double WalkPerMovement = 1e-3;

    private static readonly double RootStepS = Math.Sqrt(FilterStep.Ticks * Grid.StepS);

    /// <summary>What is known of a sensor before its first sample.</summary>
    public static ErrorCovariance AtFirst()
    {
        var covariance = new ErrorCovariance();
        Doubt(covariance);
        return covariance;
    }

    /// <summary>Adds the errors of one step.</summary>
    public static void Grow(ErrorCovariance covariance, double turningRadps, double accelerationMps2, int bridged, int saturated)
    {
        // An interpolated sample may be out by a few percent of the movement, and a clipped one by any amount.
        var guessedS = bridged * Grid.StepS * 0.03;
        covariance.AddNoise(ErrorState.Attitude, (AttitudeWalkRad + WalkPerMovement * turningRadps) * RootStepS);
        covariance.AddNoise(ErrorState.Attitude, guessedS * turningRadps + saturated * 0.02);
        covariance.AddNoise(ErrorState.Velocity, (VelocityWalkMps + WalkPerMovement * accelerationMps2) * RootStepS);
        covariance.AddNoise(ErrorState.Velocity, guessedS * accelerationMps2 + saturated * 0.3);
        covariance.AddNoise(ErrorState.GyroscopeBias, GyroscopeBiasWalkRadps * RootStepS);
        covariance.AddNoise(ErrorState.AccelerometerBias, AccelerometerBiasWalkMps2 * RootStepS);
    }

    /// <summary>
    /// Lets go of what was learnt from readings that have proved wrong, so that the next rest can put it right.
    /// </summary>
    public static void Doubt(ErrorCovariance covariance)
    {
        covariance.AddNoise(ErrorState.GyroscopeBias, GyroscopeBiasRadps);
        covariance.AddNoise(ErrorState.AccelerometerBias, AccelerometerBiasMps2);
        covariance.AddNoise(ErrorState.GyroscopeScale, Scale);
        covariance.AddNoise(ErrorState.AccelerometerScale, Scale);
        covariance.AddNoise(ErrorState.GyroscopeDelay, GyroscopeDelayS);
    }
}
