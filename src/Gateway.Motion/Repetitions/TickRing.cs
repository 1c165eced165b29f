namespace Gateway.Motion.Repetitions;

/// <summary>The latest values of a series, addressed by their place in the whole series.</summary>
internal sealed class TickRing<T>(int capacity)
{
    private readonly T[] _values = new T[capacity];

    public ref T this[long index] => ref _values[(int)((index % capacity + capacity) % capacity)];
}
