using System.Buffers.Binary;
using Gateway.Motion;

namespace Gateway.Simulation.Devices;

/// <summary>A device that logs on board, by a clock of its own that drifts and can be reset.</summary>
internal abstract class SimulatedLogger : SimulatedDevice
{
    private const double RoundingS = 1e-6;

    private ImuSample _before, _latest = new(double.NegativeInfinity, default);
    private double _resetAtS = double.NaN;

    /// <summary>How fast its clock runs, in parts per million.</summary>
    public double DriftPpm { get; init; }

    /// <summary>The true time, as samples are timed. Offering a sample moves it on.</summary>
    public double TrueS { get; set; }

    public abstract bool IsLogging { get; }

    /// <summary>False while no host is connected, which saves making messages for nobody.</summary>
    public bool IsHeard { get; set; } = true;

    /// <summary>False for a device that has yet to be paired with. Only a Polar minds.</summary>
    public bool IsBonded { get; set; } = true;

    /// <summary>Called when the device ends a connection, as it does by restarting.</summary>
    public Action DropLink { get; set; } = () => { };

    /// <summary>Seconds by its own clock since it was last reset.</summary>
    protected double UptimeS => UptimeAt(TrueS);

    /// <summary>The battery runs flat for a moment: the clock starts again, and only what is in flash is kept.</summary>
    public void Reset()
    {
        DropLink();
        _resetAtS = TrueS;
        OnReset();
    }

    /// <summary>The link to the host has ended, for whatever reason.</summary>
    public abstract void OnDisconnected();

    public sealed override void Offer(in ImuSample sample)
    {
        (_before, _latest) = (sample.TimeS - _latest.TimeS is > 0 and <= 1 ? _latest : sample, sample);
        TrueS = Math.Max(TrueS, sample.TimeS);
        Measure(sample with { TimeS = UptimeAt(sample.TimeS) });
    }

    /// <summary>Writes three signed 16-bit words, clipped as a real chip clips.</summary>
    protected static void WriteWords(Span<byte> bytes, Vec3 counts)
    {
        BinaryPrimitives.WriteInt16LittleEndian(bytes, Word(counts.X));
        BinaryPrimitives.WriteInt16LittleEndian(bytes[2..], Word(counts.Y));
        BinaryPrimitives.WriteInt16LittleEndian(bytes[4..], Word(counts.Z));
    }

    protected static short Word(double count) => (short)Math.Clamp(Math.Round(count), short.MinValue, short.MaxValue);

    protected abstract void OnReset();

    /// <summary>
    /// Takes the next sample of a chip that runs at a rate, if one is due, from between the last two that were offered.
    /// </summary>
    /// <param name="dueS">The uptime of the chip's next sample, which this moves on.</param>
    /// <param name="rateHz">By the device's own clock.</param>
    /// <param name="sample">Timed by the uptime.</param>
    protected bool TryTake(ref double dueS, double rateHz, out ImuSample sample)
    {
        var (fromS, toS) = (UptimeAt(_before.TimeS), UptimeAt(_latest.TimeS));
        if (dueS < fromS - RoundingS || dueS > toS + 1) dueS = toS;
        sample = _latest;
        if (dueS > toS + RoundingS) return false;

        var share = toS > fromS ? (dueS - fromS) / (toS - fromS) : 1;
        sample = _latest with
        {
            TimeS = dueS,
            AccelerationMps2 = Vec3.Lerp(_before.AccelerationMps2, _latest.AccelerationMps2, share),
            AngularRateRadps = Vec3.Lerp(_before.AngularRateRadps, _latest.AngularRateRadps, share),
        };
        dueS += 1 / rateHz;
        return true;
    }

    private double UptimeAt(double trueS) => double.IsNaN(_resetAtS)
        ? ClockOffsetS + trueS * (1 + DriftPpm / 1e6)
        : (trueS - _resetAtS) * (1 + DriftPpm / 1e6);
}
