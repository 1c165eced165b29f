using System.Globalization;
using Gateway.Delivery;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;
using Gateway.Sensors;
using Gateway.Testing;

namespace Gateway.Benchmarks.Delivery;

/// <summary>
/// <c>week [DAYS]</c>: the measures, the journal and the link to mosquitto on a clock that follows the samples. Each write
/// is synced before time goes on, as it would be in a real week, and the broker restarts once a day.
/// </summary>
internal sealed class WeekRun : IWholeRun
{
    public string Name => "week";

    public async Task RunAsync(string[] args)
    {
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        var time = new SampleTime();
        var setup = new OutboxSetup(SimulatedHome.GatewayId, SimulatedHome.PatientId, folder.Path)
        {
            IsSimulated = true,
            Settings = new() { Mqtt = new() { Url = new(broker.Url) } },
            Clock = new SteadyClock(time),
        };
        await using var outbox = await Outbox.OpenAsync(setup);
        using var stop = new CancellationTokenSource();
        var delivering = outbox.RunAsync(stop.Token);

        Console.WriteLine("day  written MB  journal MB  heap MB  resident MB  handles  threads  backlog");
        var pacer = new Pacer(outbox, time, broker, folder.PathOf("journal.db"));
        var context = SimulatedHome.Context(new ResultFanOut(outbox, pacer)) with
        {
            IsLive = true,
            Timeline = outbox.Timeline,
            History = outbox,
            Commands = setup.Commands,
            PatientDirectory = outbox.PatientDirectory,
        };
        var days = args is [var text] ? int.Parse(text, CultureInfo.InvariantCulture) : 7;
        await SimulatedHome.MeasureAsync(context, TimeSpan.FromDays(days) + TimeSpan.FromSeconds(1), pacer);
        await stop.CancelAsync();
        await delivering;
    }

    private sealed class SampleTime : TimeProvider
    {
        private readonly DateTimeOffset _start = new(DateTime.UtcNow.Date);

        public long Tick { get; set; }

        public override long TimestampFrequency => Grid.RateHz;

        public override long GetTimestamp() => Tick;

        public override DateTimeOffset GetUtcNow() => _start.AddSeconds(Grid.TimeS(Tick));
    }

    /// <summary>The last measure: it moves the clock, waits for the disk, and reports each day.</summary>
    private sealed class Pacer(Outbox outbox, SampleTime time, Mosquitto broker, string journal) : IMeasure, IResultSink
    {
        private const long TicksPerDay = 86_400 * Grid.RateHz;

        private long _writtenBytes = WrittenBytes();
        private bool _hasWritten;

        public void Add(Result result) => _hasWritten |= result.Kind is not (ResultKind.Live or ResultKind.Retained);

        public void Update(Moment moment)
        {
            time.Tick = moment.Tick;
            if (_hasWritten)
            {
                outbox.FlushAsync().Wait();
                _hasWritten = false;
            }

            if (moment.Tick % TicksPerDay == TicksPerDay / 2)
            {
                broker.Stop();
                broker.StartAgainAsync().Wait();
            }

            if (moment.Tick % TicksPerDay == 0 && moment.Tick > 0) Report(moment.Tick / TicksPerDay);
        }

        public void Finish() => outbox.FlushAsync().Wait();

        /// <summary>What the kernel has sent to the disk for this process, in whole blocks.</summary>
        private static long WrittenBytes() => SimulatedHome.FromProc("/proc/self/io", "write_bytes");

        private void Report(long day)
        {
            var (writtenMb, journalMb) = ((WrittenBytes() - _writtenBytes) / 1e6, new FileInfo(journal).Length / 1e6);
            var heapMb = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
            var residentMb = SimulatedHome.ResidentMb(Environment.ProcessId);
            var handles = Directory.GetFileSystemEntries("/proc/self/fd").Length;
            var threads = SimulatedHome.FromProc("/proc/self/status", "Threads");
            Console.WriteLine($"{day,3}{writtenMb,12:0.0}{journalMb,12:0.0}{heapMb,9:0.00}{residentMb,13:0.0}"
                + $"{handles,9}{threads,9}{outbox.Backlog,9}");
            _writtenBytes = WrittenBytes();
        }
    }
}
