namespace Gateway.Messages;

/// <summary>The retained payload of <c>sensor/{site}</c>. Counts run from the gateway's start.</summary>
public sealed record SensorStatus
{
    public required string Site { get; init; }

    public required DateTime Time { get; init; }

    /// <summary>One of <see cref="SensorStates"/>.</summary>
    public required string State { get; init; }

    /// <summary>What is wrong and what to do; null when all is well.</summary>
    public string? Problem { get; init; }

    public int? BatteryPercent { get; init; }

    /// <summary>Samples received a second, as measured; null while none arrive.</summary>
    public double? RateHz { get; init; }

    /// <summary>The share of recent samples that never arrived, from 0 to 1.</summary>
    public double? LossFraction { get; init; }

    /// <summary>Noise and cut frames that the decoder passed over.</summary>
    public long SkippedBytes { get; init; }

    /// <summary>Samples that the sensor took, by its own clock or counter, and that never arrived.</summary>
    public long LostSamples { get; init; }

    public SignalFaults Faults { get; init; } = new();

    /// <summary>Null for a sensor that keeps no log of its own.</summary>
    public SensorLogStatus? Log { get; init; }
}

/// <summary>A sensor's own log, as last heard of.</summary>
public sealed record SensorLogStatus
{
    public bool Recording { get; init; }

    /// <summary>From 0 to 1; null if the sensor does not say.</summary>
    public double? MemoryUsedFraction { get; init; }

    /// <summary>From 0 to 1 during a download, and otherwise null.</summary>
    public double? DownloadedFraction { get; init; }

    /// <summary>UTC. Whatever it logged before this is on the gateway. Null before the first download.</summary>
    public DateTime? FetchedUntil { get; init; }
}

public static class SensorStates
{
    public const string Connecting = "connecting";
    public const string Streaming = "streaming";

    /// <summary>In reach and logging on board. It streams only for a guided task.</summary>
    public const string Recording = "recording";

    /// <summary>Out of reach, and it was logging when last heard. A USB logger is always away.</summary>
    public const string Away = "away";

    /// <summary>It streamed before, and is now silent or out of reach.</summary>
    public const string NoSignal = "no-signal";

    /// <summary>Samples arrive but cannot be used, or the device is not the configured product.</summary>
    public const string Faulty = "faulty";

    /// <summary>A replayed recording has reached its end.</summary>
    public const string Ended = "ended";
}

/// <summary>What was wrong with the samples of one sensor.</summary>
public sealed record SignalFaults
{
    /// <summary>Samples left out because a value was NaN, infinite, beyond any sensor's range or a lone spike.</summary>
    public long Invalid { get; init; }

    /// <summary>Samples with an axis at the end of its range. They are used, and marked.</summary>
    public long Saturated { get; init; }

    /// <summary>Samples left out because the sensor kept repeating one reading.</summary>
    public long Frozen { get; init; }

    /// <summary>Samples left out because their time did not advance.</summary>
    public long TimeBackwards { get; init; }

    /// <summary>Samples left out because the sensor did not read 1 g, or turned far faster than gravity showed.</summary>
    public long WrongUnits { get; init; }

    /// <summary>Samples in which the gyroscope was frozen or missing. Only their acceleration is used.</summary>
    public long WithoutGyroscope { get; init; }

    /// <summary>Samples left out because they came too late, or faster than the gateway could work.</summary>
    public long Dropped { get; init; }

    /// <summary>Short gaps that were interpolated.</summary>
    public long BridgedGaps { get; init; }

    /// <summary>Long gaps, each of which ended a segment.</summary>
    public long LongGaps { get; init; }
}
