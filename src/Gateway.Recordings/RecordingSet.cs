using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>The recordings of several sites on one time axis, on which the earliest sample is at zero.</summary>
internal sealed class RecordingSet : IDisposable
{
    private readonly List<RecordingFile> _files = [];
    private readonly Dictionary<Site, double> _startsS = [];
    private readonly List<string> _notes = [];

    /// <param name="files">One or more for each site.</param>
    /// <param name="zone">Of the files that are dated in local time, if it is known.</param>
    public RecordingSet(IEnumerable<(Site Site, string Path)> files, TimeZoneInfo? zone = null)
    {
        try
        {
            Sites = [.. files.GroupBy(file => file.Site, file => file.Path).OrderBy(site => site.Key).Select(Open)];
            foreach (var site in Sites) _startsS[site.Site] = site == Sites[0] ? 0 : StartAfterFirstS(site, zone);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<SiteRecording> Sites { get; }

    public bool IsSimulated => _files.Any(file => file.IsSimulated);

    /// <summary>The clock at time zero.</summary>
    public FileClock Clock => Sites[0].Clock.After(_startsS.Values.Min());

    /// <summary>What a user should know about the files. Complete once they have been read.</summary>
    public IEnumerable<string> Notes => _notes.Concat(_files.SelectMany(file => file.Notes));

    public double FractionRead =>
        _files.Sum(file => file.Progress.ReadBytes) / (double)_files.Sum(file => file.Progress.SizeBytes);

    /// <summary>One site's samples, with the axis moved to begin at <paramref name="zeroS"/>. Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read(SiteRecording site, double zeroS = 0) =>
        site.Read(zeroS + StartS(site));

    public double StartS(SiteRecording site) => _startsS[site.Site] - _startsS.Values.Min();

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private SiteRecording Open(IGrouping<Site, string> paths)
    {
        var first = _files.Count;
        foreach (var path in paths) _files.Add(new RecordingFile(path));
        return new SiteRecording(paths.Key, _files[first..]);
    }

    private double StartAfterFirstS(SiteRecording site, TimeZoneInfo? zone)
    {
        var (clock, first) = (site.Clock.In(zone), Sites[0].Clock.In(zone));
        if (clock.StartsAfterS(first) is { } offsetS) return offsetS;
        if (clock.Date() is { Utc: var date } && first.Date() is { Utc: var firstDate }
            && Math.Abs((date - firstDate).TotalSeconds) > RecordingRows.LongestGapS)
        {
            throw new BadInputException($"{site.Files[0].Path} is from {date:yyyy-MM-dd} and {Sites[0].Files[0].Path} from "
                + $"{firstDate:yyyy-MM-dd}. Analyse them apart, or correct the dates.");
        }

        _notes.Add($"{site.Site.Name()} and {Sites[0].Site.Name()} share no clock, so they are taken to start together. "
            + "Measures that combine them hold only if they did.");
        return 0;
    }
}
