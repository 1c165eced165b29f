using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>Brings the clocks of several recordings together, and says wherever a date rests on a choice.</summary>
internal sealed class SharedClock
{
    private readonly Dictionary<Site, double> _startsS = [];
    private readonly List<string> _notes = [];
    private readonly TimeZoneInfo? _zone;

    /// <param name="sites">At least one.</param>
    /// <param name="zone">Of the files that are dated in local time, if it is known.</param>
    public SharedClock(IReadOnlyList<SiteRecording> sites, TimeZoneInfo? zone)
    {
        _zone = zone;
        if (zone is not null)
        {
            foreach (var site in sites) NoteOffset(site, zone);
            NoteClockChange(sites, zone);
        }

        var clocks = sites.Select(site => Settle(site.Clock, sites)).ToList();
        foreach (var (site, clock) in sites.Zip(clocks))
            _startsS[site.Site] = site == sites[0] ? 0 : StartAfterS(site, clock, sites[0], clocks[0]);

        // A file with no date takes that of one beside it.
        var dated = Math.Max(0, clocks.FindIndex(clock => clock.Date() is not null));
        AtZero = clocks[dated].After(-StartS(sites[dated].Site));
    }

    /// <summary>The clock at the earliest sample of all.</summary>
    public FileClock AtZero { get; }

    public IReadOnlyList<string> Notes => _notes;

    public static string Name(double offsetS) =>
        $"UTC{(offsetS < 0 ? '-' : '+')}{TimeSpan.FromSeconds(Math.Abs(offsetS)):hh\\:mm}";

    public double StartS(Site site) => _startsS[site] - _startsS.Values.Min();

    private static bool SaysNothingOfItsOffset(FileClock clock) =>
        clock is { Kind: ClockKind.Local, UtcOffsetS: null } && clock.KeepsOffsetOfS == clock.StartS;

    /// <summary>
    /// Loggers that are worn together were set together, so those that do not say when share the earliest's offset.
    /// </summary>
    private FileClock Settle(FileClock clock, IReadOnlyList<SiteRecording> sites)
    {
        var locals = sites.Select(site => site.Clock).Where(other => other.Kind == ClockKind.Local).ToList();
        if (SaysNothingOfItsOffset(clock) && _zone is not null)
            clock = clock with { SetAtS = locals.Where(SaysNothingOfItsOffset).Min(other => other.StartS) };

        // With no zone, a local time beside one that states its offset is far more likely that place's than UTC.
        if (clock is { Kind: ClockKind.Local, UtcOffsetS: null } && _zone is null)
            clock = clock with { UtcOffsetS = locals.Max(other => other.UtcOffsetS) };
        return clock.In(_zone);
    }

    private void NoteOffset(SiteRecording site, TimeZoneInfo zone)
    {
        var (clock, path) = (site.Clock, site.Files[0].Path);
        if (clock.LocalStartS is not { } startS || clock.OffsetS(zone) is not { } usedS) return;
        var start = FileClock.AsDate(startS);
        var zoneS = zone.GetUtcOffset(start).TotalSeconds;
        var isNearChange = zone.IsAmbiguousTime(start) || zone.IsInvalidTime(start);
        if (clock.UtcOffsetS is { } statedS && statedS != zoneS && !isNearChange)
        {
            _notes.Add($"{path} gives its offset as {Name(statedS)}, but the time zone {zone.Id} is at {Name(zoneS)} when it "
                + $"begins. The two disagree; its times are taken as {Name(statedS)}. Check the zone and the logger's clock.");
        }
        else if (clock.UtcOffsetS is null && usedS != zoneS)
        {
            _notes.Add($"{path} begins after a clock change in {zone.Id}, and its logger was set before it. Its times are taken "
                + $"as {Name(usedS)}.");
        }
        else if (SaysNothingOfItsOffset(clock) && isNearChange)
        {
            _notes.Add($"{path} begins in the hour of a clock change in {zone.Id}. Its times are taken as {Name(usedS)}, and "
                + "may be an hour out.");
        }
    }

    private void NoteClockChange(IReadOnlyList<SiteRecording> sites, TimeZoneInfo zone)
    {
        var locals = sites.Where(site => site.Clock.Kind == ClockKind.Local).OrderBy(site => site.Clock.StartS).ToList();
        TimeSpan OffsetAtStart(SiteRecording site) => zone.GetUtcOffset(FileClock.AsDate(site.Clock.StartS));
        if (locals.Find(site => OffsetAtStart(site) != OffsetAtStart(locals[0])) is not { } later) return;

        var areSetTogether = SaysNothingOfItsOffset(later.Clock) && SaysNothingOfItsOffset(locals[0].Clock);
        _notes.Add($"{locals[0].Files[0].Path} and {later.Files[0].Path} begin on either side of a clock change in {zone.Id}. "
            + (areSetTogether
                ? "Both loggers are taken to have been set before it; if the second was set after it, they are an hour apart."
                : "Each keeps the offset that its header implies; if that is wrong, they are an hour apart."));
    }

    private double StartAfterS(SiteRecording site, FileClock clock, SiteRecording firstSite, FileClock first)
    {
        if (clock.StartsAfterS(first) is { } offsetS) return offsetS;
        if (clock.Date() is { Utc: var date } && first.Date() is { Utc: var firstDate }
            && Math.Abs((date - firstDate).TotalSeconds) > RecordingRows.LongestGapS)
        {
            throw new BadInputException($"{site.Files[0].Path} is from {date:yyyy-MM-dd} and {firstSite.Files[0].Path} from "
                + $"{firstDate:yyyy-MM-dd}. Analyse them apart, or correct the dates.");
        }

        _notes.Add($"{site.Site.Name()} and {firstSite.Site.Name()} share no clock, so they are taken to start together. "
            + "Measures that combine them hold only if they did.");
        return 0;
    }
}
