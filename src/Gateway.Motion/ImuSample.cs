using System.Runtime.CompilerServices;

namespace Gateway.Motion;

/// <summary>One reading of one sensor. A quantity that <see cref="Marks"/> does not name holds no value.</summary>
/// <param name="TimeS">Sample time: the gateway's steady clock when live, the recording's own clock in a file.</param>
/// <param name="AccelerationMps2">Specific force, so +1 g along whichever axis points up at rest.</param>
/// <param name="AngularRateRadps">Right-handed rate of turn about the same axes.</param>
/// <param name="MagneticFieldUt">Only its direction and relative strength are used, so any steady scale will do.</param>
/// <param name="Marks">Which quantities are there, and what is doubtful about them.</param>
/// <param name="TemperatureC">The sensor's own temperature.</param>
/// <remarks>
/// Compiled ahead of time, each copy of something this large is a call. So the code that every sample passes through takes it
/// by reference, and changes it where it lies.
/// </remarks>
internal record struct ImuSample(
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
    public Half UnplacedLoss { get; set; }

    public readonly bool HasGyroscope => (Marks & SampleMarks.Gyroscope) != 0;
    public readonly bool HasMagnetometer => (Marks & SampleMarks.Magnetometer) != 0;
    public readonly bool HasTemperature => (Marks & SampleMarks.Temperature) != 0;
    public readonly bool IsSaturated => (Marks & SampleMarks.Saturated) != 0;
    public readonly bool IsBridged => (Marks & SampleMarks.Bridged) != 0;
    public readonly bool IsAsleep => (Marks & SampleMarks.Asleep) != 0;

    /// <summary>
    /// The <see cref="UnplacedLoss"/> that a rate below the sensor's setting implies. A slow oscillator reads as loss too, which
    /// errs on the safe side.
    /// </summary>
    public static Half LossAt(double rateHz, double setHz) => (Half)(1 - rateHz / setHz is > 0.003 and var share ? share : 0);

    /// <summary>An assignment without the call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CopyTo(ref ImuSample copy)
    {
        copy.TimeS = TimeS;
        copy.AccelerationMps2 = AccelerationMps2;
        copy.AngularRateRadps = AngularRateRadps;
        copy.MagneticFieldUt = MagneticFieldUt;
        copy.Marks = Marks;
        copy.TemperatureC = TemperatureC;
        copy.UnplacedLoss = UnplacedLoss;
    }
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
