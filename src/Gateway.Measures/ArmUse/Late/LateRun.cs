using System.Text.Json.Serialization.Metadata;
using Gateway.Measures.ArmUse.Days;
using Gateway.Measures.ArmUse.Wear;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Late;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>
/// A whole minute of a late run, before it is cut down to what is news. It starts at a whole minute of Unix time.
/// </summary>
internal sealed record MeasuredMinute(UseMinute Record, ArmSeconds? Left, ArmSeconds? Right)
{
    public ArmMinute? Arm(Side side) => side == Side.Left ? Record.Left : Record.Right;

    public ArmSeconds? Seconds(Side side) => side == Side.Left ? Left : Right;
}

/// <summary>
/// Measures arm use in one stretch of late samples. It begins well before the stretch, so that the cut between two runs shows
/// in neither. It stores and publishes nothing itself.
/// </summary>
internal sealed class LateRun : IResultSink, IHistory, IUseReporter
{
    /// <summary>What a run needs of the time before, to know whether a still sensor is worn.</summary>
    public const int LeadInS = WearDetector.LongestStillS + 300;

    /// <summary>The live run raises the alerts of absence, since only it knows what is still awaited.</summary>
    private static readonly string[] OwnAlerts =
        [UseAlerts.MountingCorrected, UseAlerts.MountingDoubtful, UseAlerts.SidesSwapped, UseAlerts.SensorMiscalibrated];

    private readonly MeasureContext _context;
    private readonly IHistory _history;
    private readonly long _zeroS, _fromS;
    private OpenMinute? _minute;
    private long _lastSecond;

    /// <param name="context">With the sites that have samples, and their mountings.</param>
    /// <param name="zeroS">The Unix time, a whole minute, at which sample time is zero.</param>
    /// <param name="fromS">The Unix time at which the lead-in ends.</param>
    /// <param name="wear">What earlier runs have found of the sensors.</param>
    public LateRun(MeasureContext context, long zeroS, long fromS, WearMemory wear)
    {
        (_history, _zeroS, _fromS) = (context.History, zeroS, fromS - fromS % 60);
        Wear = wear with { Sensors = [.. wear.Sensors.Select(sensor => sensor with { UnusedS = 0, Alerted = null })] };
        _context = context with
        {
            Results = this,
            History = this,
            Timeline = new RecordingTimeline(DateTime.UnixEpoch.AddSeconds(zeroS)),
            Commands = new(),
            Logs = NullLoggerFactory.Instance,
            LogOf = _ => null,
            IsLive = false,
            IsLate = true,
            NeedsOrientation = NamedMeasures.IsPublished(context.Settings.ArmUse.Measure),
        };
    }

    public List<MeasuredMinute> Minutes { get; } = [];

    public List<Result> Alerts { get; } = [];

    public WearMemory Wear { get; private set; }

    /// <summary>When a sensor last moved on the body; null if it did not in this run.</summary>
    public DateTime? MovedUtc(Site site) =>
        _lastSecond - Wear.Sensors.FirstOrDefault(sensor => sensor.Site == site.Name())?.UnusedS is > 0 and var second
            ? DateTime.UnixEpoch.AddSeconds(_zeroS + second)
            : null;

    public void Measure(Func<Site, IEnumerable<ReadOnlyMemory<ImuSample>>> batchesOf, CancellationToken cancel)
    {
        var measure = new ArmUseMeasure(_context, modelId =>
        {
            _minute = new(_context, modelId);
            return this;
        });
        LatePipeline.Run(_context, measure, batchesOf, cancel);
    }

    void IUseReporter.Add(in MeasuredSecond second)
    {
        _lastSecond = second.Second;
        if (_zeroS + second.Second < _fromS) return;
        if (!_minute!.Holds(second))
        {
            EndMinute();
            _minute.Start(second);
        }

        _minute.Add(second);
    }

    void IUseReporter.Finish() => EndMinute();

    void IResultSink.Add(Result result)
    {
        if (result.Payload is WearMemory wear) Wear = wear;
        if (result.Payload is Alert alert && OwnAlerts.Contains(alert.Code) && result.Stamp.Utc.UnixS() >= _fromS)
            Alerts.Add(result);
    }

    IEnumerable<RecordEnvelope> IHistory.Records(string kind, DateTime sinceUtc) => [];

    T? IHistory.Kept<T>(string name, JsonTypeInfo<T> json) where T : class =>
        name == WearMemory.Name ? Wear as T : _history.Kept(name, json);

    private void EndMinute()
    {
        if (_minute!.DurationS == 0) return;
        var record = _minute.Describe();
        ArmSeconds? SecondsOf(ArmMinute? arm, Side side) =>
            arm is null ? null : new(arm, arm.Pattern, _minute.IntensitiesMps2(side));
        var (left, right) = (SecondsOf(record.Left, Side.Left), SecondsOf(record.Right, Side.Right));
        if (left?.SignalS > 0 || right?.SignalS > 0)
            Minutes.Add(new(record with { StartS = _zeroS + record.StartS, OffsetS = null }, left, right));
    }
}
