namespace Gateway.Learning.Forests;

/// <summary>Training rows with each feature cut at its quantiles, so that finding a split is counting and not sorting.</summary>
internal sealed class BinnedRows
{
    public const int Bins = 64;

    private const int MostRowsForQuantiles = 4000;

    private readonly byte[][] _columns;

    public BinnedRows(double[][] rows, bool[] labels)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows[0].Length, Forest.Leaf);
        var sample = rows.Where((_, row) => row % (1 + rows.Length / MostRowsForQuantiles) == 0).ToArray();
        Labels = labels;
        Thresholds = [.. rows[0].Select((_, feature) => Quantiles(Array.ConvertAll(sample, row => (float)row[feature])))];
        _columns = [.. Thresholds.Select(_ => new byte[rows.Length])];
        for (var row = 0; row < rows.Length; row++)
        {
            for (var feature = 0; feature < FeatureCount; feature++)
            {
                var found = Thresholds[feature].AsSpan().BinarySearch((float)rows[row][feature]);
                _columns[feature][row] = (byte)(2 * (found >= 0 ? found : ~found) + (labels[row] ? 1 : 0));
            }
        }
    }

    public bool[] Labels { get; }

    /// <summary>For each feature, the upper edge of every bin but the last.</summary>
    public float[][] Thresholds { get; }

    public int FeatureCount => Thresholds.Length;

    /// <summary>For each row, twice its bin plus its label: its place in a histogram of both classes.</summary>
    public byte[] Column(int feature) => _columns[feature];

    private static float[] Quantiles(float[] values)
    {
        Array.Sort(values);
        var edges = Enumerable.Range(0, Bins).Select(bin => values[bin * values.Length / Bins]);
        return [.. edges.Distinct().Take(Bins - 1)];
    }
}
