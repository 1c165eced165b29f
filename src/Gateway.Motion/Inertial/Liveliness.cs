namespace Gateway.Motion.Inertial;

/// <summary>
/// Judges from how much a sensor turns and shakes how fast it is likely to be moving, and whether it is at rest.
/// </summary>
internal sealed class Liveliness
{
    /// <summary>A limb moves by turning about its joints, or else shows it by accelerating.</summary>
    private const double LeverM = 0.22, PushS = 0.2;

    /// <summary>An accelerometer shakes up to this much by itself.</summary>
    private const double NoiseMps2 = 0.2;

    private const double UsualAccelerationS = 1, UsualRateS = 0.6, SpeedFadesS = 0.27, RecentSpeedFadesS = 2;
    private const double RestRateRadps = 0.05, RestRateChangeRadps = 0.006, RestAccelerationMps2 = 0.25;
    private const double RestAfterS = 1.3, SurelyAfterS = 8;

    private Vec3? _usualMps2, _usualRadps;
    private double _stillS;

    /// <summary>The mean square over the last interval.</summary>
    public double SquaredRateRad2ps2 { get; private set; }

    /// <summary>
    /// The mean square over the last interval, about the usual acceleration, which is mostly gravity, less noise.
    /// </summary>
    public double SquaredAccelerationM2ps4 { get; private set; }

    /// <summary>The square of the speed to expect now.</summary>
    public double SquaredSpeedM2ps2 { get; private set; }

    /// <summary>The same at its highest in the last few seconds.</summary>
    public double RecentSquaredSpeedM2ps2 { get; private set; }

    /// <summary>It neither turned nor shook in the last interval. It may yet be gliding.</summary>
    public bool IsStill => _stillS > 0;

    /// <summary>So still, for so long, that whatever the gyroscope reads is its bias.</summary>
    public bool IsAtRest => _stillS > RestAfterS;

    /// <summary>A trunk can sway slowly and evenly enough to pass for rest, but not for this long.</summary>
    public bool IsSurelyAtRest => _stillS > SurelyAfterS;

    public void Update(in IntervalSums sums, Vec3 gyroscopeBiasRadps)
    {
        var (meanMps2, meanRadps) = (sums.AccelerationMps2 / sums.Samples, sums.RateRadps / sums.Samples + gyroscopeBiasRadps);
        var (usualMps2, usualRadps) = (_usualMps2 ?? meanMps2, _usualRadps ?? meanRadps);
        _usualMps2 = Vec3.Lerp(usualMps2, meanMps2, sums.DurationS / UsualAccelerationS);
        _usualRadps = Vec3.Lerp(usualRadps, meanRadps, sums.DurationS / UsualRateS);

        SquaredRateRad2ps2 = sums.SquaredRateRad2ps2 / sums.Samples;
        var shakeM2ps4 = sums.SquaredAccelerationM2ps4 / sums.Samples - meanMps2.LengthSquared;
        SquaredAccelerationM2ps4 = Math.Max(0, shakeM2ps4 - NoiseMps2 * NoiseMps2) + (meanMps2 - usualMps2).LengthSquared;
        var squaredSpeed = SquaredRateRad2ps2 * LeverM * LeverM + SquaredAccelerationM2ps4 * PushS * PushS;
        SquaredSpeedM2ps2 = Math.Max(squaredSpeed, SquaredSpeedM2ps2 * Math.Exp(-sums.DurationS / SpeedFadesS));
        RecentSquaredSpeedM2ps2 = Math.Max(squaredSpeed, RecentSquaredSpeedM2ps2 * Math.Exp(-sums.DurationS / RecentSpeedFadesS));

        var isStill = SquaredRateRad2ps2 < RestRateRadps * RestRateRadps
            && SquaredAccelerationM2ps4 < RestAccelerationMps2 * RestAccelerationMps2
            && (meanRadps - usualRadps).Length < RestRateChangeRadps;
        _stillS = isStill ? _stillS + sums.DurationS : 0;
    }
}
