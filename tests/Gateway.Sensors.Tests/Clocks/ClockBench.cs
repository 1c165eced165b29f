using Gateway.Motion;
using Gateway.Sensors.Clocks;

namespace Gateway.Sensors.Tests.Clocks;

/// <summary>Feeds a clock packets of samples that each carry the true time at which they were taken.</summary>
internal sealed class ClockBench(ISampleClock clock)
{
    public List<ImuSample> Timed { get; } = [];

    public double NowS { get; set; } = 10;

    /// <summary>The sensor's clock less the true time.</summary>
    public double SensorOffsetS { get; set; } = 500;

    public double WorstErrorS => WorstErrorAfter(0);

    public IEnumerable<double> StepsS => Timed.Zip(Timed.Skip(1), (earlier, later) => later.TimeS - earlier.TimeS);

    public static SampleRates Rates(double askedHz = 100) => new(askedHz, [10, 20, 50, 100, 200]);

    public double WorstErrorAfter(double trueS) =>
        Timed.Where(sample => sample.AccelerationMps2.X > trueS)
            .Max(sample => Math.Abs(sample.TimeS - sample.AccelerationMps2.X));

    /// <summary>Streams for a time. The function turns the time at which a packet was ready into its arrival.</summary>
    public void Stream(double durationS, double rateHz, int perPacket = 4, Func<double, double>? arrival = null)
    {
        var packet = new ImuSample[perPacket];
        for (var count = 0; count < Math.Round(durationS * rateHz); count += perPacket)
        {
            for (var index = 0; index < perPacket; index++)
                packet[index] = new((NowS += 1 / rateHz) + SensorOffsetS, new(NowS, 0, 0));
            clock.Add(packet, arrival?.Invoke(NowS) ?? NowS, isOneBehind: false, Timed);
        }
    }
}
