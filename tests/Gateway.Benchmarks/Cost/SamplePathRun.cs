using System.Runtime.InteropServices;
using Gateway.Measures;
using Gateway.Measures.ArmUse;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Stages;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.WitMotion;
using Gateway.Simulation.Devices;

namespace Gateway.Benchmarks.Cost;

/// <summary>
/// <c>allocation</c>: what decoding, aligning, fusing and arm use allocate on one thread, tick by tick. A tick that ends a
/// second gives a message, which must allocate, so those are counted apart.
/// </summary>
internal sealed class SamplePathRun : IWholeRun, IResultSink
{
    private const int WarmUpTicks = 120 * Grid.RateHz, Ticks = 600 * Grid.RateHz;

    private int _results;

    public string Name => "allocation";

    public void Add(Result result) => _results++;

    public Task RunAsync(string[] args)
    {
        var sensors = Measured.FourSites.Select(site => new Sensor(site)).ToArray();
        var context =
            new MeasureContext(Measured.FourSites, this) { IsLive = true, Patient = new() { AffectedSide = Side.Left } };
        var (aligner, measuring) = (new Aligner(Measured.FourSites), new MeasuringStage(context, [new ArmUseMeasure(context)]));
        var (quietTicks, quietBytes, messageBytes) = (0L, 0L, 0L);
        for (var tick = 0; tick < WarmUpTicks + Ticks; tick++)
        {
            var (bytes, results) = (GC.GetAllocatedBytesForCurrentThread(), _results);
            foreach (var sensor in sensors) sensor.Deliver(tick, aligner);
            while (aligner.TryTake(aligner.Slowest!.Value.Tick, out var batch))
            {
                using (batch) measuring.Measure(batch);
            }

            bytes = GC.GetAllocatedBytesForCurrentThread() - bytes;
            if (tick < WarmUpTicks) continue;
            if (_results == results) (quietTicks, quietBytes) = (quietTicks + 1, quietBytes + bytes);
            else messageBytes += bytes;
        }

        Console.WriteLine($"{quietBytes} bytes in {quietTicks * sensors.Length} samples that gave no message; "
            + $"{messageBytes * Grid.RateHz / Ticks} bytes a second for the messages");
        return Task.CompletedTask;
    }

    private sealed class Sensor
    {
        private readonly Site _site;
        private readonly List<byte[]> _frames = [];
        private readonly Decoded _decoded = new();
        private readonly WitMotionDecoder _decoder;
        private int _count;

        public Sensor(Site site)
        {
            (_site, _decoder) = (site, new WitMotionDecoder(_decoded));
            var device = new SimulatedWitMotion { HasLongFrames = true, Send = (_, frame) => _frames.Add(frame) };
            foreach (var sample in Measured.Person().Samples(site).Take(WarmUpTicks + Ticks + 10)) device.Offer(sample);
        }

        public void Deliver(int tick, Aligner aligner)
        {
            _decoder.Push(_frames[tick]);
            var samples = CollectionsMarshal.AsSpan(_decoded.Samples);

            // A little off the grid, so that every sample is interpolated as a live one is.
            foreach (ref var sample in samples) sample = sample with { TimeS = Grid.TimeS(_count++) + 0.003 };
            aligner.Add(_site, samples);
            _decoded.Samples.Clear();
        }
    }
}
