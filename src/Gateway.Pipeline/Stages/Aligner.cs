using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Validates and resamples each site, and gives out ticks once every site that is waited for has reached them.</summary>
internal sealed class Aligner
{
    private readonly Lane[] _lanes;
    private readonly Lane[] _bySite = new Lane[Sites.Count];
    private long _nextTick;

    public Aligner(IReadOnlyList<Site> sites, long firstTick = 0)
    {
        _lanes = [.. sites.Select(site => _bySite[(int)site] = new Lane(site))];
        _nextTick = firstTick;
    }

    public int MostTicksInBatch { get; init; } = 256;

    /// <summary>The tick after the newest that any site has reached.</summary>
    public long NewestTick
    {
        get
        {
            var newest = _nextTick;
            foreach (var lane in _lanes) newest = Math.Max(newest, lane.Resampler.NextTick);
            return newest;
        }
    }

    /// <summary>
    /// The site that is waited for and furthest behind, and the first tick that it lacks. Null if none is waited for.
    /// </summary>
    public (Site Site, long Tick)? Slowest
    {
        get
        {
            Lane? slowest = null;
            foreach (var lane in _lanes)
            {
                if (lane.IsAwaited && (slowest is null || lane.Resampler.NextTick < slowest.Resampler.NextTick)) slowest = lane;
            }

            return slowest is null ? null : (slowest.Site, slowest.Resampler.NextTick);
        }
    }

    public FaultCounts Counts(Site site) => _bySite[(int)site].Counts;

    public void Add(Site site, ReadOnlySpan<ImuSample> samples)
    {
        var lane = _bySite[(int)site];
        lane.IsAwaited = true;
        foreach (ref readonly var sample in samples) lane.Validator.Add(sample);
    }

    /// <summary>Takes what the site has given, and goes on without it until it gives more.</summary>
    public void StopWaitingFor(Site site)
    {
        var lane = _bySite[(int)site];
        lane.Validator.Flush();
        lane.IsAwaited = false;
    }

    /// <summary>
    /// The next ticks before <paramref name="endTick"/>, if there are any. A site that lacks one is absent there.
    /// </summary>
    public bool TryTake(long endTick, out AlignedBatch batch)
    {
        var ticks = (int)Math.Clamp(endTick - _nextTick, 0, MostTicksInBatch);
        batch = new AlignedBatch(_nextTick, ticks, _lanes.Length);
        for (var site = 0; site < _lanes.Length; site++) _lanes[site].Fill(batch, site);
        _nextTick += ticks;
        return ticks > 0;
    }

    private sealed class Lane
    {
        private bool _wasPresent;

        public Lane(Site site)
        {
            Site = site;
            Resampler = new Resampler(Counts);
            Validator = new SampleValidator(Resampler, Counts);
        }

        public Site Site { get; }
        public FaultCounts Counts { get; } = new();
        public Resampler Resampler { get; }
        public SampleValidator Validator { get; }
        public bool IsAwaited { get; set; } = true;

        public void Fill(AlignedBatch batch, int place)
        {
            var (queue, wasPresent) = (Resampler.Output, _wasPresent);
            for (var index = 0; index < batch.Ticks; index++)
            {
                var tick = batch.FirstTick + index;
                for (; queue.Count > 0 && queue.Oldest.Tick < tick; queue.RemoveOldest()) Counts.Drop(1);
                ref var taken = ref batch[index, place];
                ref readonly var oldest = ref queue.Oldest;
                var isPresent = queue.Count > 0 && oldest.Tick == tick;
                taken.StartsSegment = isPresent && (oldest.StartsSegment || !wasPresent);
                taken.IsPresent = wasPresent = isPresent;
                if (!isPresent) continue;
                oldest.Sample.CopyTo(ref taken.Sample);
                queue.RemoveOldest();
            }

            _wasPresent = wasPresent;
        }
    }
}
