using System.Text.Json;
using Gateway.Delivery.Clock;
using Gateway.Delivery.Mqtt;
using Gateway.Delivery.Storage;
using Gateway.Messages;
using Microsoft.Extensions.Logging;

namespace Gateway.Delivery;

/// <summary>Publishes <c>health</c> when something in it changes, and now and then as a sign of life.</summary>
internal sealed class HealthReporter(
    OutboxSetup setup, JournalSupervisor journal, LiveTimeline timeline, MqttPublisher link, ILogger log)
{
    private const double EveryS = 30;
    private const int MostEarlierStreams = 8;

    /// <summary>A Pi needs a while after booting to find its time server.</summary>
    private const double ClockGraceS = 300;

    private readonly Lock _gate = new();
    private readonly double _startS = setup.Clock.NowS;
    private (string?, long, long, string, string, DropCounts?) _reported;
    private double _reportedAtS, _clockSureAtS = setup.Clock.NowS;

    private string ClockState => timeline.Now.Unsure ? ClockStates.Unsure
        : setup.TrustsClock ? ClockStates.Trusted
        : ClockStates.Synchronised;

    private DropCounts Drops => new(setup.PipelineDrops(), link.Live.Dropped, journal.Waiting.DroppedRecords);

    private (string?, long, long, string, string, DropCounts?) Essentials =>
        (journal.Current?.Name, journal.Current?.LastSeq ?? 0, journal.Backlog, journal.State, ClockState, Drops);

    public async Task RunAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1));
        using var stopping = stop.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            if (Essentials != _reported || setup.Clock.NowS - _reportedAtS >= EveryS) Report();
            WatchClock();
        }
    }

    public void Report()
    {
        lock (_gate)
        {
            (_reported, _reportedAtS) = (Essentials, setup.Clock.NowS);
            var current = journal.Current;
            var earlier = journal.Streams.Where(stream => stream != current && stream.FirstSeq <= stream.LastSeq);
            var health = new GatewayHealth
            {
                Time = timeline.Now.Utc,
                Patient = setup.PatientId,
                Stream = current?.Name,
                FirstSeq = current?.FirstSeq ?? 1,
                LastSeq = current?.LastSeq ?? 0,
                Backlog = journal.Backlog,
                EarlierStreams = [.. earlier.TakeLast(MostEarlierStreams).Select(stream => stream.Retained)],
                Journal = journal.State,
                Disk = journal.Disk,
                Clock = ClockState,
                Drops = Drops,
                UptimeS = (long)(_reportedAtS - _startS),
            };
            link.Retained.Add(Topics.Health, JsonSerializer.SerializeToUtf8Bytes(health, DeliveryJson.Default.GatewayHealth));
        }
    }

    private void WatchClock()
    {
        if (!timeline.Now.Unsure)
        {
            _clockSureAtS = setup.Clock.NowS;
        }
        else if (setup.Clock.NowS - _clockSureAtS > ClockGraceS)
        {
            log.ClockUnsure();
            _clockSureAtS = double.PositiveInfinity;
        }
    }
}
