using System.Buffers;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Samples of one site on their way to be aligned. Whoever takes it from its channel disposes of it.</summary>
internal readonly struct SampleBatch : IDisposable
{
    private readonly ImuSample[] _rented;
    private readonly int _count;

    public SampleBatch(Site site, ReadOnlySpan<ImuSample> samples)
    {
        (Site, _count, _rented) = (site, samples.Length, ArrayPool<ImuSample>.Shared.Rent(samples.Length));
        samples.CopyTo(_rented);
    }

    public Site Site { get; }

    /// <summary>Empty says that the site's recording has ended.</summary>
    public ReadOnlySpan<ImuSample> Samples => _rented.AsSpan(0, _count);

    public void Dispose() => ArrayPool<ImuSample>.Shared.Return(_rented);
}

/// <summary>One site at one tick, before fusion.</summary>
/// <remarks>Its members are fields, so that the sample can be reached without being copied.</remarks>
internal struct AlignedSample(ImuSample sample, bool isPresent, bool startsSegment)
{
    /// <summary>Means nothing unless the site is present.</summary>
    public ImuSample Sample = sample;

    public bool IsPresent = isPresent, StartsSegment = startsSegment;
}

/// <summary>
/// Consecutive ticks of all sites on their way to be measured. Whoever takes it from its channel disposes of it.
/// </summary>
internal readonly struct AlignedBatch(long firstTick, int ticks, int sites) : IDisposable
{
    private readonly AlignedSample[] _rented = ArrayPool<AlignedSample>.Shared.Rent(ticks * sites);

    public long FirstTick => firstTick;

    public int Ticks => ticks;

    /// <summary>A tick counted from the first, and a site by its place in the list of sites.</summary>
    public ref AlignedSample this[int tick, int site] => ref _rented[tick * sites + site];

    public void Dispose() => ArrayPool<AlignedSample>.Shared.Return(_rented);
}
