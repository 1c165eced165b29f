namespace Gateway.Motion.Submovements;

/// <summary>The mean and the standard deviation, point by point, of the shapes that are added.</summary>
internal sealed class ShapeSpread
{
    private readonly double[] _sums = new double[ElementShape.Points], _squares = new double[ElementShape.Points];

    public int Count { get; private set; }

    public void Add(ReadOnlySpan<float> shape)
    {
        Count++;
        for (var point = 0; point < ElementShape.Points; point++)
        {
            _sums[point] += shape[point];
            _squares[point] += (double)shape[point] * shape[point];
        }
    }

    /// <summary>Null when there are none.</summary>
    public double[]? Mean() => Count == 0 ? null : Array.ConvertAll(_sums, sum => sum / Count);

    /// <summary>That of the population. Null when there are none.</summary>
    public double[]? StandardDeviation() =>
        Mean()?.Select((mean, point) => Math.Sqrt(Math.Max(0, _squares[point] / Count - mean * mean))).ToArray();
}
