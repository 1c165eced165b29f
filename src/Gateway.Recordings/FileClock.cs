namespace Gateway.Recordings;

/// <summary>Where a file starts on its own clock.</summary>
internal sealed record FileClock(ClockKind Kind, double StartS)
{
    // Synchronised sensors are started within moments of each other; unsynchronised clocks may differ by anything.
    private const double MostDeviceOffsetS = 600;

    // No logger waits longer for its start, so an older date in its header is not that of this recording's set-up.
    private const double MostWaitS = 60 * 86400;

    public double? WrapS { get; init; }

    /// <summary>The file itself says that its sensor was not synchronised with others.</summary>
    public bool IsUnsynchronised { get; init; }

    /// <summary>A date written above rows that have none, counted as <see cref="ClockKind.Local"/> is.</summary>
    public double? LocalDateS { get; init; }

    /// <summary>How far the file says that its local times are ahead of UTC.</summary>
    public double? UtcOffsetS { get; init; }

    /// <summary>The local time at which the clock was set. A logger keeps that offset when summer time begins or ends.</summary>
    public double? SetAtS { get; init; }

    /// <summary>The start as the file writes it, if that is a local time.</summary>
    public double? LocalStartS => Kind switch
    {
        ClockKind.Local => StartS,
        ClockKind.Utc => StartS + UtcOffsetS,
        _ => LocalDateS,
    };

    /// <summary>The local time whose offset this clock has, as far as the file shows.</summary>
    public double? KeepsOffsetOfS => LocalStartS - SetAtS is >= 0 and < MostWaitS ? SetAtS : LocalStartS;

    public static DateTime AsDate(double seconds) => new DateTime(1970, 1, 1).AddSeconds(seconds);

    /// <summary>This clock some time later.</summary>
    public FileClock After(double seconds) => this with { StartS = StartS + seconds, LocalDateS = LocalDateS + seconds };

    /// <summary>The offset that the file's local times are taken to have: its own word for it, or else the zone's.</summary>
    public double? OffsetS(TimeZoneInfo? zone) =>
        UtcOffsetS ?? (KeepsOffsetOfS is { } setS ? zone?.GetUtcOffset(AsDate(setS)).TotalSeconds : null);

    /// <summary>A local date as UTC, if there is an offset to go by. Any other clock stays as it is.</summary>
    public FileClock In(TimeZoneInfo? zone) =>
        Kind == ClockKind.Local && OffsetS(zone) is { } offsetS ? new(ClockKind.Utc, StartS - offsetS) : this;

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

    /// <summary>
    /// The date of the first sample, if the file has one. A local time with no offset to go by is taken as UTC.
    /// </summary>
    public (DateTime Utc, bool ZoneIsUnknown)? Date(TimeZoneInfo? zone = null)
    {
        if (Kind is not (ClockKind.Utc or ClockKind.Local))
            return LocalDateS is { } dateS ? (this with { Kind = ClockKind.Local, StartS = dateS }).Date(zone) : null;
        var clock = In(zone);
        return (DateTime.UnixEpoch.AddMilliseconds(Math.Round(clock.StartS * 1000)), clock.Kind == ClockKind.Local);
    }
}
