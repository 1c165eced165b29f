namespace Gateway.Motion;

/// <summary>One reading of one sensor. A quantity that <see cref="Marks"/> does not name holds no value.</summary>
/// <param name="TimeS">Sample time: the gateway's steady clock when live, the recording's own clock in a file.</param>
/// <param name="AccelerationMps2">Specific force, so +1 g along whichever axis points up at rest.</param>
/// <param name="AngularRateRadps">Right-handed rate of turn about the same axes.</param>
/// <param name="MagneticFieldUt">Only its direction and relative strength are used, so any steady scale will do.</param>
/// <param name="Marks">Which quantities are there, and what is doubtful about them.</param>
/// <param name="TemperatureC">The sensor's own temperature.</param>
internal readonly record struct ImuSample(
    double TimeS,
    Vec3 AccelerationMps2,
    Vec3 AngularRateRadps = default,
    Vec3 MagneticFieldUt = default,
    SampleMarks Marks = SampleMarks.None,
    float TemperatureC = 0)
{
    /// <summary>Beyond the widest ranges sold for wearing: 32 g and 4000 °/s.</summary>
    public const double MostAccelerationMps2 = 40 * Units.GravityMps2, MostRateRadps = 75;

    /// <summary>
    /// The share of samples lately lost at unknown moments, by a sensor that sends no time. The rest were spread over the holes.
    /// </summary>
    public Half UnplacedLoss { get; init; }

    public bool HasGyroscope => (Marks & SampleMarks.Gyroscope) != 0;
    public bool HasMagnetometer => (Marks & SampleMarks.Magnetometer) != 0;
    public bool HasTemperature => (Marks & SampleMarks.Temperature) != 0;
    public bool IsSaturated => (Marks & SampleMarks.Saturated) != 0;
    public bool IsBridged => (Marks & SampleMarks.Bridged) != 0;
    public bool IsAsleep => (Marks & SampleMarks.Asleep) != 0;

    /// <summary>
    /// The <see cref="UnplacedLoss"/> that a rate below the sensor's setting implies. A slow oscillator reads as loss too, which
    /// errs on the safe side.
    /// </summary>
    public static Half LossAt(double rateHz, double setHz) => (Half)(1 - rateHz / setHz is > 0.003 and var share ? share : 0);
}

[Flags]
internal enum SampleMarks : byte
{
    None = 0,
    Gyroscope = 1,
    Magnetometer = 2,
    Temperature = 4,

    /// <summary>An axis was at the end of its range, so the true value was at least this large.</summary>
    Saturated = 8,

    /// <summary>Interpolated across a short gap, not measured.</summary>
    Bridged = 16,

    /// <summary>The last reading of a sensor that stopped sampling because it lay still. Its repeating is no fault.</summary>
    Asleep = 32,
}
