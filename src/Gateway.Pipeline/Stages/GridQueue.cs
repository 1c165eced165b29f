using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>A sample at a tick of the grid.</summary>
internal struct GridSample
{
    public long Tick;
    public ImuSample Sample;
    public bool StartsSegment;
}

/// <summary>A queue whose entries are filled and read where they lie, since copying one costs as much as making it.</summary>
internal sealed class GridQueue
{
    private GridSample[] _ring = new GridSample[256];
    private int _first;

    public int Count { get; private set; }

    public ref readonly GridSample Oldest => ref _ring[_first];

    /// <summary>A new last entry, of which every field must be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref GridSample Append()
    {
        if (Count == _ring.Length) Grow();
        return ref _ring[(_first + Count++) & (_ring.Length - 1)];
    }

    public void RemoveOldest() => (_first, Count) = ((_first + 1) & (_ring.Length - 1), Count - 1);

    private void Grow()
    {
        var larger = new GridSample[2 * _ring.Length];
        _ring.AsSpan(_first).CopyTo(larger);
        _ring.AsSpan(0, _first).CopyTo(larger.AsSpan(_ring.Length - _first));
        (_ring, _first) = (larger, 0);
    }
}
