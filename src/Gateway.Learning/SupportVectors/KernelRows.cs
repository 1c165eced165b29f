namespace Gateway.Learning.SupportVectors;

/// <summary>The rows of the kernel matrix, computed when asked for. The least recently used make room for new ones.</summary>
internal sealed class KernelRows(Kernel kernel, double[][] rows)
{
    private const int MostCachedValues = 8_000_000;

    private readonly int _capacity = Math.Max(2, MostCachedValues / Math.Max(1, rows.Length));
    private readonly LinkedListNode<(int Row, double[] Values)>?[] _cached = new LinkedListNode<(int, double[])>?[rows.Length];
    private readonly LinkedList<(int Row, double[] Values)> _byLastUse = [];

    public double[] Diagonal { get; } = [.. rows.Select(row => kernel.Between(row, row))];

    /// <summary>The last two rows asked for are always still valid.</summary>
    public double[] this[int row]
    {
        get
        {
            if (_cached[row] is { } known) _byLastUse.Remove(known);
            var node = _cached[row] ??= new((row, Compute(row)));
            _byLastUse.AddLast(node);
            return node.Value.Values;
        }
    }

    private double[] Compute(int row)
    {
        var values = _byLastUse.Count < _capacity ? new double[rows.Length] : EvictOldest();
        for (var other = 0; other < rows.Length; other++) values[other] = kernel.Between(rows[row], rows[other]);
        return values;
    }

    private double[] EvictOldest()
    {
        var (row, values) = _byLastUse.First!.Value;
        _byLastUse.RemoveFirst();
        _cached[row] = null;
        return values;
    }
}
