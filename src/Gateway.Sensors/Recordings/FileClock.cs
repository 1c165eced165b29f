namespace Gateway.Sensors.Recordings;

/// <summary>Where a file starts on its own clock.</summary>
internal sealed record FileClock(ClockKind Kind, double StartS)
{
    // Synchronised sensors are started within moments of each other; unsynchronised clocks may differ by anything.
    private const double MostDeviceOffsetS = 600;

    public double? WrapS { get; init; }

    /// <summary>The file itself says that its sensor was not synchronised with others.</summary>
    public bool IsUnsynchronised { get; init; }

    /// <summary>How long after another file this one starts; null when their clocks have nothing in common.</summary>
    public double? StartsAfterS(FileClock other)
    {
        if (Kind != other.Kind || IsUnsynchronised || other.IsUnsynchronised) return null;
        var offsetS = StartS - other.StartS;
        if (WrapS is { } wrapS && wrapS == other.WrapS) offsetS = Math.IEEERemainder(offsetS, wrapS);
        return Math.Abs(offsetS) <= (Kind == ClockKind.Device ? MostDeviceOffsetS : RecordingRows.LongestGapS)
            ? Math.Round(offsetS, 6)
            : null;
    }

    /// <summary>The date of the first sample, if the file has one. A local time with no zone to go by is taken as UTC.</summary>
    public DateTime? StartUtc(TimeZoneInfo? zone)
    {
        if (Kind is not (ClockKind.Utc or ClockKind.Local)) return null;
        var start = DateTime.UnixEpoch.AddMilliseconds(Math.Round(StartS * 1000));
        return Kind == ClockKind.Local && zone is not null
            ? start - zone.GetUtcOffset(DateTime.SpecifyKind(start, DateTimeKind.Unspecified))
            : start;
    }
}
