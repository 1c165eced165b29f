using Gateway.Motion;

namespace Gateway.Pipeline.Tests.Stages;

/// <summary>A measure that keeps what it is given.</summary>
internal sealed class MomentLog : IMeasure
{
    private readonly List<(long Tick, SiteReading[] Readings)> _moments = [];

    public bool IsFinished { get; private set; }

    public List<long> Ticks => Copy().ConvertAll(moment => moment.Tick);

    /// <summary>The readings at which a site was present.</summary>
    public List<SiteReading> Of(Site site) =>
        [.. Copy().Select(moment => moment.Readings[(int)site]).Where(reading => reading.IsPresent)];

    public void Update(Moment moment)
    {
        lock (_moments) _moments.Add((moment.Tick, [.. Sites.All.Select(site => moment[site])]));
    }

    public void Finish() => IsFinished = true;

    private List<(long Tick, SiteReading[] Readings)> Copy()
    {
        lock (_moments) return [.. _moments];
    }
}
