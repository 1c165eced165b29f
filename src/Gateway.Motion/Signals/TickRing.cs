using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gateway.Motion.Signals;

/// <summary>One value for each of the latest ticks. A tick from before the first, even below zero, holds the default.</summary>
internal sealed class TickRing<T>(int leastTicks)
{
    private readonly T[] _values = new T[BitOperations.RoundUpToPowerOf2((uint)leastTicks)];

    public int Length => _values.Length;

    public ref T this[long tick]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _values[tick & (_values.Length - 1)];
    }

    /// <summary>Some ticks side by side, unless the ring's end lies among them.</summary>
    public bool TryGetRun(long firstTick, long lastTick, out ReadOnlySpan<T> run)
    {
        var (start, count) = ((int)(firstTick & (Length - 1)), (int)(lastTick - firstTick + 1));
        run = start + count <= Length ? _values.AsSpan(start, count) : default;
        return !run.IsEmpty;
    }
}
