namespace Gateway.Learning.Forests;

/// <summary>Decision trees that vote on two classes. It can be stored as JSON.</summary>
/// <param name="Thresholds">For each feature, the values that a tree may compare it with, rising.</param>
/// <param name="Trees">
/// Each tree's nodes in preorder, two bytes a node. A split holds its feature and the index of its threshold, and is followed
/// by the branch for values up to that. A leaf holds <see cref="Leaf"/> and its share of the class <c>true</c>, in 255ths.
/// </param>
/// <param name="Importances">Each feature's share of the fall in Gini impurity.</param>
internal sealed record Forest(float[][] Thresholds, byte[][] Trees, double[] Importances)
{
    public const byte Leaf = byte.MaxValue;

    private Node[][]? _unpacked;

    /// <summary>The trees' mean vote for the class <c>true</c>, from 0 to 1.</summary>
    public double Probability(ReadOnlySpan<double> row)
    {
        var sum = 0.0;
        foreach (var tree in _unpacked ??= Array.ConvertAll(Trees, Unpack))
        {
            var at = 0;
            while (tree[at].Above != 0) at = (float)row[tree[at].Feature] <= tree[at].Value ? at + 1 : tree[at].Above;
            sum += tree[at].Value;
        }

        return sum / Trees.Length;
    }

    /// <summary>For checks on load: every tree is whole, and takes rows of this length.</summary>
    public bool Fits(int featureCount) =>
        Thresholds?.Length == featureCount
        && Thresholds.All(values => values is not null && values.All(float.IsFinite))
        && Vectors.AreFinite(Importances, featureCount)
        && Trees is { Length: > 0 }
        && Trees.All(IsWhole);

    private bool IsWhole(byte[]? tree)
    {
        if (tree is null || tree.Length % 2 != 0) return false;
        var openBranches = 1;
        for (var at = 0; at < tree.Length; at += 2)
        {
            var isKnown = tree[at] == Leaf || (tree[at] < Thresholds.Length && tree[at + 1] < Thresholds[tree[at]].Length);
            if (!isKnown || openBranches == 0) return false;
            openBranches += tree[at] == Leaf ? -1 : 1;
        }

        return openBranches == 0;
    }

    private Node[] Unpack(byte[] tree)
    {
        var nodes = new Node[tree.Length / 2];
        var awaitingUpperBranch = new Stack<int>();
        for (var at = 0; at < nodes.Length; at++)
        {
            var (feature, value) = (tree[2 * at], tree[2 * at + 1]);
            nodes[at] = new(feature, feature == Leaf ? value / (float)byte.MaxValue : Thresholds[feature][value], Above: 0);
            if (feature != Leaf) awaitingUpperBranch.Push(at);
            else if (awaitingUpperBranch.TryPop(out var split)) nodes[split] = nodes[split] with { Above = at + 1 };
        }

        return nodes;
    }

    /// <summary>A split, with the index of its upper branch; or, where that is zero, a leaf whose value is its vote.</summary>
    private readonly record struct Node(int Feature, float Value, int Above);
}
