using Gateway.Messages;

namespace Gateway.Pipeline.Stages;

/// <summary>
/// Running counts for one site, written by the aligning thread and read by any. See <see cref="SignalFaults"/>.
/// </summary>
internal sealed class FaultCounts
{
    public long Invalid, Saturated, Frozen, TimeBackwards, WrongUnits, WithoutGyroscope, BridgedGaps, LongGaps;

    /// <summary>Samples that passed validation.</summary>
    public long Used;

    private long _dropped;

    /// <summary>Safe from any thread.</summary>
    public void Drop(int samples) => Interlocked.Add(ref _dropped, samples);

    public SignalFaults Snapshot() => new()
    {
        Invalid = Invalid,
        Saturated = Saturated,
        Frozen = Frozen,
        TimeBackwards = TimeBackwards,
        WrongUnits = WrongUnits,
        WithoutGyroscope = WithoutGyroscope,
        Dropped = Interlocked.Read(ref _dropped),
        BridgedGaps = BridgedGaps,
        LongGaps = LongGaps,
    };
}
