namespace Gateway.Learning.Severity;

/// <summary>How often each class was taken for each other one. A case that got no answer counts as missed.</summary>
internal sealed class Confusion(int classes)
{
    private readonly int[][] _counts = [.. Enumerable.Range(0, classes).Select(_ => new int[classes + 1])];

    /// <summary>By true class, then by answer. The last column is for no answer.</summary>
    public IReadOnlyList<int[]> Counts => _counts;

    public double MacroF1 => Enumerable.Range(0, classes).Average(F1);

    /// <summary>The macro F1 of always answering with the commonest class.</summary>
    public double BaselineMacroF1 =>
        2.0 * _counts.Max(row => row.Sum()) / (_counts.Max(row => row.Sum()) + _counts.Sum(row => row.Sum())) / classes;

    public void Add(int actual, int? answer) => _counts[actual][answer ?? classes]++;

    public double F1(int label) =>
        _counts[label][label] == 0 ? 0 : 2.0 * _counts[label][label] / (_counts[label].Sum() + _counts.Sum(row => row[label]));
}
