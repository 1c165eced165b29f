namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>The errors that one step of a consumer MEMS sensor adds.</summary>
/// <param name="TurnRad">How far it turned in the step, in the earth frame.</param>
/// <param name="SpeedingMps">How its velocity changed, likewise.</param>
/// <param name="TurningRadps">Its activity around the step.</param>
/// <param name="AccelerationMps2">Likewise.</param>
/// <param name="BridgedTicks">Those of the step that were interpolated.</param>
/// <param name="UnplacedLoss">As in <see cref="ImuSample.UnplacedLoss"/>.</param>
/// <param name="IsSuspect">The readings here have proved wrong, so nothing is to be learnt from them.</param>
internal readonly record struct StepNoise(
    Vec3 TurnRad, Vec3 SpeedingMps, double TurningRadps, double AccelerationMps2, int BridgedTicks, double UnplacedLoss,
    bool IsSuspect)
{
    // Random walks, for each √s.
    private const double AttitudeWalkRad = 2e-4, VelocityWalkMps = 3e-3;
    private const double GyroscopeBiasWalkRadps = 1.5e-4, AccelerometerBiasWalkMps2 = 3e-4;

    /// <summary>
    /// What the states leave out, such as a bent scale, adds to the walks in proportion to the movement, in √s.
    /// </summary>
    private const double WalkPerMovement = 1e-3;

    /// <summary>An interpolated sample may be out by this share of the movement.</summary>
    private const double BridgeError = 0.03;

    private const double SuspectRad = 0.03, SuspectMps = 0.15;

    private static readonly double RootStepS = Math.Sqrt(FilterStep.Ticks * Grid.StepS);

    public void AddTo(ErrorCovariance covariance)
    {
        var guessedS = BridgedTicks * Grid.StepS * BridgeError;
        covariance.AddNoise(ErrorState.Attitude, (AttitudeWalkRad + WalkPerMovement * TurningRadps) * RootStepS);
        covariance.AddNoise(ErrorState.Attitude, guessedS * TurningRadps + (IsSuspect ? SuspectRad : 0));
        covariance.AddNoise(ErrorState.Velocity, (VelocityWalkMps + WalkPerMovement * AccelerationMps2) * RootStepS);
        covariance.AddNoise(ErrorState.Velocity, guessedS * AccelerationMps2 + (IsSuspect ? SuspectMps : 0));
        covariance.AddNoise(ErrorState.GyroscopeBias, GyroscopeBiasWalkRadps * RootStepS);
        covariance.AddNoise(ErrorState.AccelerometerBias, AccelerometerBiasWalkMps2 * RootStepS);
        if (UnplacedLoss == 0) return;

        // The number of samples lost in a step is binomial, so the step lasted longer or shorter than it seems by this share.
        // Half as much again allows for slower sensors, and for losses that come in pairs.
        var stretch = 1.5 * Math.Sqrt(UnplacedLoss / FilterStep.Ticks);
        covariance.AddNoise(ErrorState.Attitude, TurnRad * stretch);
        covariance.AddNoise(ErrorState.Velocity, SpeedingMps * stretch);
    }
}
