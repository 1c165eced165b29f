using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>The recordings of several sites on one time axis, on which the earliest sample is at zero.</summary>
internal sealed class RecordingSet : IDisposable
{
    private readonly List<RecordingFile> _files = [];
    private readonly SharedClock _clock;

    /// <param name="files">One or more for each site.</param>
    /// <param name="zone">Of the files that are dated in local time, if it is known.</param>
    public RecordingSet(IEnumerable<(Site Site, string Path)> files, TimeZoneInfo? zone = null)
    {
        try
        {
            Sites = [.. files.GroupBy(file => file.Site, file => file.Path).OrderBy(site => site.Key).Select(Open)];
            _clock = new SharedClock(Sites, zone);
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
    public FileClock Clock => _clock.AtZero;

    /// <summary>What a user should know about the files. Complete once they have been read.</summary>
    public IEnumerable<string> Notes => _clock.Notes.Concat(_files.SelectMany(file => file.Notes));

    public double FractionRead =>
        _files.Sum(file => file.Progress.ReadBytes) / (double)_files.Sum(file => file.Progress.SizeBytes);

    /// <summary>One site's samples, with the axis moved to begin at <paramref name="zeroS"/>. Can be enumerated once.</summary>
    public IEnumerable<ImuSample> Read(SiteRecording site, double zeroS = 0) =>
        site.Read(zeroS + StartS(site));

    /// <summary>The same from zero, in runs, as <see cref="ISampleReader.Read"/> gives them.</summary>
    public IEnumerable<ArraySegment<ImuSample>> ReadRuns(SiteRecording site) => site.ReadRuns(StartS(site));

    public double StartS(SiteRecording site) => _clock.StartS(site.Site);

    public void Dispose() => _files.ForEach(file => file.Dispose());

    private SiteRecording Open(IGrouping<Site, string> paths)
    {
        var first = _files.Count;
        foreach (var path in paths) _files.Add(new RecordingFile(path));
        return new SiteRecording(paths.Key, _files[first..]);
    }
}
