using Gateway.Motion;
using Gateway.Sensors.Clocks;

namespace Gateway.Accuracy.Clocks;

/// <summary>How a simulated radio delays packets.</summary>
internal enum RadioDelay
{
    /// <summary>All that is waiting is delivered every 30 to 240 ms.</summary>
    Bursts,

    /// <summary>Every packet waits 30 to 240 ms, and those behind it wait for it.</summary>
    EachPacket,
}

/// <summary>The widest disagreement between any two sites, taken each second.</summary>
internal sealed record SiteSpread(double MedianMs, double Percentile99Ms, double WorstMs, double WorstWhileSettlingMs);

/// <summary>Four sensors with drifting clocks behind a lossy radio. The truth is when each sample was taken.</summary>
internal sealed class ClockStudy : IAccuracyStudy
{
    private const int DurationS = 12 * 3600, SettlingS = 30, SamplesPerPacket = 4;
    private const double RateHz = 100;

    private static readonly double[] DriftsPpm = [100, -100, 40, -70];

    public int Order => 90;

    public string Title => "Sensor clocks";

    public static SiteSpread Measure(bool sendsTime, RadioDelay delay, double loss)
    {
        var errorsS = DriftsPpm.Select((driftPpm, seed) => Errors(sendsTime, delay, loss, driftPpm, new Random(seed))).ToList();
        var spreadsMs = Enumerable.Range(0, DurationS - 5)
            .Select(second => 1000 * (errorsS.Max(site => site[second].Most) - errorsS.Min(site => site[second].Least)))
            .ToList();
        var settled = spreadsMs.Skip(SettlingS).Order().ToList();
        return new(settled[settled.Count / 2], settled[settled.Count * 99 / 100], settled[^1], spreadsMs.Take(SettlingS).Max());
    }

    public Task<string> ReportAsync()
    {
        static string Row(bool sendsTime, RadioDelay delay, double loss)
        {
            var spread = Measure(sendsTime, delay, loss);
            return $"| {(sendsTime ? "yes" : "no")} | {(delay == RadioDelay.Bursts ? "bursts" : "each packet")} "
                + $"| {100 * loss:F0} % | {spread.MedianMs:F1} | {spread.Percentile99Ms:F1} | {spread.WorstMs:F1} "
                + $"| {spread.WorstWhileSettlingMs:F1} |";
        }

        return Task.FromResult($"""
            A simulation, not a recording: four sensors at 100 Hz for 12 hours, with clocks up to ±100 ppm off that wander with
            temperature, and four samples to a packet. With *bursts*, the radio delivers all that is waiting every 30 to 240 ms;
            with *each packet*, every packet waits 30 to 240 ms. The figure is the widest disagreement between any two sites
            in each second, in ms. The target, for sensors that send time, is 10 ms.

            | Sends time | Delay | Packets lost | Median | 99th percentile | Worst | Worst in the first {SettlingS} s |
            |---|---|---|---|---|---|---|
            {Row(true, RadioDelay.Bursts, 0.05)}
            {Row(true, RadioDelay.EachPacket, 0.05)}
            {Row(false, RadioDelay.Bursts, 0)}
            {Row(false, RadioDelay.Bursts, 0.05)}
            {Row(false, RadioDelay.EachPacket, 0.05)}

            WitMotion and MetaMotion sensors send no time, so a lost packet shows only as lateness. The first {SettlingS} s of a
            connection are left out of the other columns. A delay that one sensor has and another never has cannot be seen from
            arrivals, and is not simulated.
            """);
    }

    /// <summary>For each second, the least and most of given time less true time.</summary>
    private static (double Least, double Most)[] Errors(
        bool sendsTime, RadioDelay delay, double loss, double driftPpm, Random random)
    {
        var errorsS = Enumerable.Repeat((Least: double.MaxValue, Most: double.MinValue), DurationS + 1).ToArray();
        var rates = new SampleRates(RateHz, [50, RateHz, 200]) { ConfirmedHz = RateHz };
        ISampleClock clock = sendsTime ? new SensorClock(rates, -1) : new ArrivalClock(rates, -1);
        var (packet, timed) = (new ImuSample[SamplesPerPacket], new List<ImuSample>());
        double trueS = random.NextDouble() / RateHz, sensorS = 1000 * random.NextDouble(), burstS = 0, arrivalS = 0;
        while (trueS < DurationS - 1)
        {
            // A crystal on a wrist: a fifth of its drift comes and goes over about an hour.
            var stepS = (1 + 1e-6 * driftPpm * (0.9 + 0.1 * Math.Cos(trueS / 600))) / RateHz;
            for (var index = 0; index < packet.Length; index++)
                packet[index] = new(sensorS += 1 / RateHz, new(trueS += stepS, 0, 0));

            double Wait() => 0.03 + 0.21 * random.NextDouble();
            while (burstS < trueS) burstS += Wait();
            var hostDelayS = 0.003 * random.NextDouble();
            arrivalS = Math.Max(arrivalS, (delay == RadioDelay.Bursts ? burstS : trueS + Wait()) + hostDelayS);
            if (random.NextDouble() >= loss) clock.Add(packet, arrivalS, isOneBehind: false, timed);
            foreach (var sample in timed)
            {
                var (takenS, errorS) = (sample.AccelerationMps2.X, sample.TimeS - sample.AccelerationMps2.X);
                ref var second = ref errorsS[(int)takenS];
                second = (Math.Min(second.Least, errorS), Math.Max(second.Most, errorS));
            }

            timed.Clear();
        }

        return errorsS;
    }
}
