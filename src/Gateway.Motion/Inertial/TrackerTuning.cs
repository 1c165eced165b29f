namespace Gateway.Motion.Inertial;

/// <summary>
/// The one set of parameters of <see cref="InertialTracker"/>: standard deviations, and for noise their growth in one second.
/// docs/methods/orientation.md says how they were chosen.
/// </summary>
internal static class TrackerTuning
{
    // What is expected of a consumer sensor before anything is known of it.
    public const double GyroscopeBiasRadps = 0.02, GyroscopeScale = 0.008, GyroscopeAlignmentRad = 0.004;
    public const double AccelerometerBiasMps2 = 0.09, SkewS = 0.004;

    // What is known at the first sample, which may come in the middle of a movement.
    public const double FirstGravityMps2 = 20, FirstVelocityMps = 1, FirstPositionM = 0.3;

    // How the faults wander, with temperature above all.
    public const double GyroscopeBiasWalkRadps = 6e-5, GyroscopeGainWalk = 2e-5;
    public const double AccelerometerBiasWalkMps2 = 6e-4, SkewWalkS = 1e-5;

    /// <summary>Gain and skew are learnt only above this rate.</summary>
    public const double TurningRadps = 0.1;

    // What integration gets wrong: a floor, and a share of the signal.
    public const double TurnNoiseRad = 3.5e-4, TurnNoiseShare = 6e-4, VelocityNoiseMps = 0.0025, VelocityNoiseShare = 0.003;

    /// <summary>
    /// The accelerometer's scale is not modelled, so gravity's size gets this share of its direction's variance.
    /// </summary>
    public const double GravitySizeShare = 0.08;

    /// <summary>How closely the rate at rest gives the bias, and the velocity at rest is zero, over one second.</summary>
    public const double RestRateRadps = 0.0015, RestVelocityMps = 0.002;

    /// <summary>How far a limb strays from its usual place, over one second.</summary>
    public const double ReachM = 0.35;

    /// <summary>
    /// A velocity or position far from zero loosens its own pull back, by this share of its square: people walk.
    /// </summary>
    public const double VelocityGive = 0.06, PositionGive = 5;

    /// <summary>A lasting speed above a floor plus a multiple of the expected one, or above a run, means a wrong tilt.</summary>
    public const double LostFloorMps = 0.25, LostMultiple = 4, LostCeilingMps = 2, LastingS = 1;

    /// <summary>The doubt that is added then, so that the tilt is found again without blaming the sensor's faults.</summary>
    public const double LostGravityMps2 = 1.4, LostVelocityMps = 2, LostPositionM = 5;
}
