namespace Gateway.Recordings;

/// <summary>Where a file starts on its own clock.</summary>
internal sealed record FileClock(ClockKind Kind, double StartS)
{
    // Synchronised sensors are started within moments of each other; unsynchronised clocks may differ by anything.
    private const double MostDeviceOffsetS = 600;

    public double? WrapS { get; init; }

    /// <summary>The file itself says that its sensor was not synchronised with others.</summary>
    public bool IsUnsynchronised { get; init; }

    /// <summary>A date written above rows that have none, counted as <see cref="ClockKind.Local"/> is.</summary>
    public double? LocalDateS { get; init; }

    /// <summary>This clock some time later.</summary>
    public FileClock After(double seconds) => this with { StartS = StartS + seconds, LocalDateS = LocalDateS + seconds };

    /// <summary>A local date as UTC, if there is a zone to go by. Any other clock stays as it is.</summary>
    public FileClock In(TimeZoneInfo? zone) => Kind == ClockKind.Local && zone is not null
        ? new(ClockKind.Utc, StartS - zone.GetUtcOffset(new DateTime(1970, 1, 1).AddSeconds(StartS)).TotalSeconds)
        : this;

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
    public (DateTime Utc, bool ZoneIsUnknown)? Date(TimeZoneInfo? zone = null)
    {
        if (Kind is not (ClockKind.Utc or ClockKind.Local))
            return LocalDateS is { } dateS ? new FileClock(ClockKind.Local, dateS).Date(zone) : null;
        var clock = In(zone);
        return (DateTime.UnixEpoch.AddMilliseconds(Math.Round(clock.StartS * 1000)), clock.Kind == ClockKind.Local);
    }
}
