using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Why a sample is held back. The checks run from last to first, so this is also the order by age.</summary>
internal enum Doubt
{
    /// <summary>It is among the first, whose unit is not yet known.</summary>
    Units,

    /// <summary>It repeats the one before, and may be the start of a freeze.</summary>
    Freeze,

    /// <summary>It jumps from the one before, and is a damaged frame if the next jumps back.</summary>
    Spike,
}

/// <summary>The queue of samples that wait for a verdict, oldest first.</summary>
internal sealed class HeldSamples
{
    private readonly List<ImuSample> _queue = [];
    private readonly int[] _counts = new int[(int)Doubt.Spike + 1];

    public double OldestS => _queue.Count > 0 ? _queue[0].TimeS : double.PositiveInfinity;

    public int Count(Doubt doubt) => _counts[(int)doubt];

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Add(Doubt doubt, in ImuSample sample) => _queue.Insert(First(doubt) + _counts[(int)doubt]++, sample);

    /// <summary>Takes the oldest sample that is held for this reason.</summary>
    public bool TryTake(Doubt doubt, out ImuSample sample)
    {
        sample = default;
        if (Count(doubt) == 0) return false;
        sample = _queue[First(doubt)];
        _queue.RemoveAt(First(doubt));
        _counts[(int)doubt]--;
        return true;
    }

    /// <summary>Forgets all that are held for this reason, and says how many they were.</summary>
    public int Drop(Doubt doubt)
    {
        var count = Count(doubt);
        _queue.RemoveRange(First(doubt), count);
        _counts[(int)doubt] = 0;
        return count;
    }

    private int First(Doubt doubt) => doubt == Doubt.Units ? 0 : First(doubt - 1) + Count(doubt - 1);
}
