using Gateway.Motion;

namespace Gateway.Simulation.Devices;

/// <summary>
/// A sensor's firmware: it answers commands and turns samples into wire bytes. It knows nothing of time or links, and takes one
/// call at a time. Bytes belong to a channel, which is a characteristic's UUID; a serial link ignores it.
/// </summary>
internal abstract class SimulatedDevice
{
    private double _nextS = double.NegativeInfinity;

    /// <summary>Takes the channel and the bytes of each message that the device sends.</summary>
    public Action<string, byte[]> Send { get; set; } = (_, _) => { };

    /// <summary>The name that it advertises.</summary>
    public abstract string Name { get; }

    /// <summary>The UUIDs of its characteristics; none for a device without Bluetooth LE.</summary>
    public virtual IReadOnlyList<string> Characteristics => [];

    public double RateHz { get; set; } = 100;

    public int BatteryPercent { get; init; } = 75;

    /// <summary>What its own clock reads at sample time zero.</summary>
    public double ClockOffsetS { get; init; }

    /// <summary>Takes bytes from the host.</summary>
    public abstract void Receive(string channel, ReadOnlySpan<byte> bytes);

    public virtual byte[] Read(string channel) => [];

    /// <summary>Offers the movement at one instant. The device measures it if its rate calls for a sample by then.</summary>
    public virtual void Offer(in ImuSample sample)
    {
        const double RoundingS = 1e-6;
        if (sample.TimeS - _nextS > 1 || _nextS - sample.TimeS > 1) _nextS = sample.TimeS;
        for (; _nextS <= sample.TimeS + RoundingS; _nextS += 1 / RateHz) Measure(sample with { TimeS = _nextS + ClockOffsetS });
    }

    /// <summary>Three signed 16-bit words, clipped as a real chip clips.</summary>
    protected static byte[] Words(Vec3 counts, bool isBigEndian = false) =>
    [
        .. new[] { counts.X, counts.Y, counts.Z }
            .Select(count => (long)Math.Clamp(Math.Round(count), short.MinValue, short.MaxValue))
            .SelectMany(word => isBigEndian ? BigEndian(word, 2) : LittleEndian(word, 2)),
    ];

    /// <summary>Three single-precision numbers.</summary>
    protected static byte[] Floats(Vec3 values, bool isBigEndian = false) =>
    [
        .. new[] { values.X, values.Y, values.Z }
            .Select(value => LittleEndian(BitConverter.SingleToInt32Bits((float)value), 4))
            .SelectMany(bytes => isBigEndian ? Enumerable.Reverse(bytes) : bytes),
    ];

    protected static byte[] BigEndian(long value, int count) => [.. Enumerable.Reverse(LittleEndian(value, count))];

    /// <summary>The low bytes of a number, least significant first.</summary>
    protected static byte[] LittleEndian(long value, int count)
    {
        var bytes = new byte[count];
        for (var index = 0; index < count; index++) bytes[index] = (byte)(value >> (8 * index));
        return bytes;
    }

    /// <summary>Sends one sample, whose time is the device's own.</summary>
    protected abstract void Measure(in ImuSample sample);
}
