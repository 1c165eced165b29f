using Gateway.Pipeline;

namespace Gateway.Measures.Analysis;

/// <summary>How to measure a set of recordings.</summary>
internal sealed record AnalysisRequest
{
    public PatientSettings Patient { get; init; } = new();

    /// <summary>The patient's time zone if it was stated, for a file that is dated in local time.</summary>
    public TimeZoneInfo? StatedTimeZone { get; init; }

    public MeasureSettings Settings { get; init; } = new();

    public Mountings Mountings { get; init; } = new();

    /// <summary>The task that the recordings hold, if any.</summary>
    public string? Task { get; init; }

    public bool Traces { get; init; }
}
