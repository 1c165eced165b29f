namespace Gateway.Motion.Repetitions;

/// <summary>How much a sensor moved over 0.8 s. The slow parts leave tremor out, and <see cref="ShakeMps2"/> holds it.</summary>
/// <param name="MeanAccelerationMps2">In the sensor's axes, gravity included.</param>
/// <param name="MeanRateRadps">In the sensor's axes, bias included.</param>
/// <param name="RateSpreadRadps">The RMS of the slow rate of turn about its mean.</param>
/// <param name="AccelerationSpreadMps2">The RMS of the slow acceleration about its mean.</param>
/// <param name="ShakeMps2">The RMS of the rest of the acceleration.</param>
/// <param name="MiddleRateRadps">The slow rate of turn at the middle of the window.</param>
internal readonly record struct MotionLevel(
    Vec3 MeanAccelerationMps2,
    Vec3 MeanRateRadps,
    double RateSpreadRadps,
    double AccelerationSpreadMps2,
    double ShakeMps2,
    Vec3 MiddleRateRadps)
{
    public const int WindowTicks = Blocks * BlockTicks;

    private const int Blocks = 8, BlockTicks = 10, SlowBlocks = Blocks - 2;

    /// <summary>
    /// Still enough to take the acceleration for gravity. It allows for an uncalibrated gyroscope and for tremor.
    /// </summary>
    public bool IsStartPose =>
        RateSpreadRadps < 0.06 && MeanRateRadps.Length < 0.15 && AccelerationSpreadMps2 < 0.2
        && Math.Abs(MeanAccelerationMps2.Length - Units.GravityMps2) < 1;

    /// <summary>The RMS of the slow rate of turn.</summary>
    public double TurningRadps(Vec3 biasRadps) => double.Hypot(RateSpreadRadps, (MeanRateRadps - biasRadps).Length);

    /// <summary>Of the window that is centred on an index, or as nearly as the samples allow.</summary>
    public static MotionLevel Around(ReadOnlySpan<ImuSample> samples, int index)
    {
        var first = Math.Clamp(index - WindowTicks / 2, 0, samples.Length - WindowTicks);
        Span<Vec3> accelerations = stackalloc Vec3[Blocks], rates = stackalloc Vec3[Blocks];
        for (var i = 0; i < WindowTicks; i++)
        {
            ref readonly var sample = ref samples[first + i];
            accelerations[i / BlockTicks] += sample.AccelerationMps2 / BlockTicks;
            rates[i / BlockTicks] += sample.AngularRateRadps / BlockTicks;
        }

        var (acceleration, accelerationSpread) = Slow(accelerations);
        var (rate, rateSpread) = Slow(rates);
        var shake = 0.0;
        for (var i = 0; i < SlowBlocks * BlockTicks; i++)
            shake += (samples[first + BlockTicks + i].AccelerationMps2 - accelerations[i / BlockTicks]).LengthSquared;

        var middleRate = (rates[SlowBlocks / 2 - 1] + rates[SlowBlocks / 2]) / 2;
        return new(acceleration, rate, rateSpread, accelerationSpread, Math.Sqrt(shake / (SlowBlocks * BlockTicks)), middleRate);
    }

    /// <summary>
    /// Smooths in place with weights 1 2 1, which pass under a tenth of 4 to 6 Hz. The last two blocks are used up.
    /// </summary>
    private static (Vec3 Mean, double Spread) Slow(Span<Vec3> blocks)
    {
        var (mean, squares) = (Vec3.Zero, 0.0);
        for (var i = 0; i < SlowBlocks; i++)
        {
            blocks[i] = (blocks[i] + blocks[i + 1] * 2 + blocks[i + 2]) / 4;
            mean += blocks[i] / SlowBlocks;
        }

        foreach (var block in blocks[..SlowBlocks]) squares += (block - mean).LengthSquared;
        return (mean, Math.Sqrt(squares / SlowBlocks));
    }
}
