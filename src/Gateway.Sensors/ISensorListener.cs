using Gateway.Motion;

namespace Gateway.Sensors;

/// <summary>Takes what one live sensor delivers. No call blocks.</summary>
internal interface ISensorListener
{
    /// <summary>
    /// Samples in SI units and the sensor's own axes, with rising times on the <see cref="SteadyClock"/>. A lost sample
    /// leaves a hole in the times. One call at a time; the span is not kept.
    /// </summary>
    void OnSamples(ReadOnlySpan<ImuSample> samples);

    /// <summary>Called when the state, problem or battery changes, and about once a second while the counts do.</summary>
    void OnCondition(SensorCondition condition);

    /// <summary>A fault that retrying has not cured, for the clinic to see.</summary>
    void OnAlert(string code, string message);
}

internal enum LinkState
{
    Connecting,
    Streaming,
    NoSignal,

    /// <summary>Another product, or one that refuses its settings.</summary>
    Faulty,

    /// <summary>A replayed recording has no more samples.</summary>
    Ended,

    /// <summary>In reach and logging on board, with no stream.</summary>
    Recording,

    /// <summary>Out of reach, and it was logging when last heard.</summary>
    Away,
}

/// <summary>A sensor's own log, as last heard of.</summary>
internal sealed record LogCondition
{
    public bool IsRecording { get; init; }

    /// <summary>From 0 to 1; null if the sensor does not say.</summary>
    public double? MemoryUsedFraction { get; init; }

    /// <summary>From 0 to 1 during a download, and otherwise null.</summary>
    public double? DownloadedFraction { get; init; }

    /// <summary>Whatever it logged before this has been stored. It outlives the gateway's restarts.</summary>
    public DateTimeOffset? FetchedUntil { get; init; }
}

/// <summary>How a sensor's link is doing. Counts run from the gateway's start.</summary>
internal sealed record SensorCondition(LinkState State)
{
    /// <summary>What is wrong and what to do about it.</summary>
    public string? Problem { get; init; }

    public int? BatteryPercent { get; init; }

    /// <summary>Samples received a second, over the last several seconds.</summary>
    public double? MeasuredRateHz { get; init; }

    /// <summary>The share of samples lost over the same time; an estimate for a sensor that sends no clock or counter.</summary>
    public double? LossFraction { get; init; }

    public long LostSamples { get; init; }

    public long SkippedBytes { get; init; }

    /// <summary>Null unless the sensor is set up to log, or was found logging.</summary>
    public LogCondition? Log { get; init; }
}
