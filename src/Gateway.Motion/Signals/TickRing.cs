using System.Numerics;
using System.Runtime.CompilerServices;

namespace Gateway.Motion.Signals;

/// <summary>One value for each of the latest ticks. A tick from before the first, even below zero, holds the default.</summary>
internal sealed class TickRing<T>(int leastTicks)
{
    private readonly T[] _values = new T[BitOperations.RoundUpToPowerOf2((uint)leastTicks)];

    public ref T this[long tick]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _values[tick & (_values.Length - 1)];
    }
}
