namespace Gateway.Learning.Forests;

/// <param name="Trees">How many to grow.</param>
/// <param name="LeastLeafRows">No split may leave fewer rows on a side.</param>
/// <param name="RandomSplits">
/// False is Breiman's random forest: the best split among √n features, on a bootstrap sample. True is Geurts's extremely
/// randomised trees: the best of one random split on each of a quarter of the features, here on a random half of the rows.
/// </param>
/// <param name="Seed">Of the random draws.</param>
internal sealed record ForestSettings(int Trees, int LeastLeafRows, bool RandomSplits, int Seed);

/// <summary>Grows a <see cref="Forest"/> by Gini impurity. The same rows and seed always give the same forest.</summary>
internal sealed class ForestGrower
{
    private const int MostDepth = 40;

    private readonly BinnedRows _table;
    private readonly ForestSettings _settings;
    private readonly Random _random;
    private readonly int[] _features;
    private readonly double[] _importances;
    private readonly List<byte> _tree = [];

    /// <summary>For the feature in hand: the rows of class false and then of class true, in each bin.</summary>
    private readonly int[] _histogram = new int[2 * BinnedRows.Bins];

    private ForestGrower(BinnedRows table, ForestSettings settings)
    {
        (_table, _settings, _random) = (table, settings, new(settings.Seed));
        (_features, _importances) = ([.. Enumerable.Range(0, table.FeatureCount)], new double[table.FeatureCount]);
    }

    private int FeaturesPerSplit => Math.Max((int)Math.Sqrt(_features.Length), _settings.RandomSplits ? _features.Length / 4 : 1);

    public static Forest Grow(BinnedRows table, ForestSettings settings)
    {
        var grower = new ForestGrower(table, settings);
        var trees = Enumerable.Range(0, settings.Trees).Select(_ => grower.GrowTree()).ToArray();
        var total = Math.Max(double.Epsilon, grower._importances.Sum());
        return new(table.Thresholds, trees, Array.ConvertAll(grower._importances, gain => Math.Round(gain / total, 5)));
    }

    private byte[] GrowTree()
    {
        var all = Enumerable.Range(0, _table.Labels.Length);
        int[] rows = _settings.RandomSplits
            ? [.. all.Where(row => row == 0 || _random.Next(2) == 0)]
            : [.. all.Select(_ => _random.Next(_table.Labels.Length)).Order()];
        _tree.Clear();
        GrowNode(rows, depth: 0);
        return [.. _tree];
    }

    private void GrowNode(Span<int> rows, int depth)
    {
        var positives = 0;
        foreach (var row in rows) positives += _table.Labels[row] ? 1 : 0;
        var canSplit =
            positives > 0 && positives < rows.Length && rows.Length >= 2 * _settings.LeastLeafRows && depth < MostDepth;
        if (!canSplit || FindSplit(rows, positives) is not { Gain: > 0 } split)
        {
            _tree.AddRange(Forest.Leaf, (byte)Math.Round(byte.MaxValue * (double)positives / rows.Length));
            return;
        }

        _importances[split.Feature] += split.Gain;
        _tree.AddRange((byte)split.Feature, (byte)split.Bin);
        var lower = Partition(rows, _table.Column(split.Feature), split.Bin);
        GrowNode(rows[..lower], depth + 1);
        GrowNode(rows[lower..], depth + 1);
    }

    private Split FindSplit(ReadOnlySpan<int> rows, int positives)
    {
        var best = default(Split);
        for (var tried = 0; tried < FeaturesPerSplit; tried++)
        {
            var pick = _random.Next(tried, _features.Length);
            (_features[tried], _features[pick]) = (_features[pick], _features[tried]);
            var split = SplitOn(_features[tried], rows, positives);
            if (split.Gain > best.Gain) best = split;
        }

        return best;
    }

    private Split SplitOn(int feature, ReadOnlySpan<int> rows, int positives)
    {
        var (column, histogram) = (_table.Column(feature), _histogram);
        Array.Clear(histogram);
        foreach (var row in rows) histogram[column[row]]++;

        var (first, last) = (histogram.AsSpan().IndexOfAnyExcept(0) / 2, histogram.AsSpan().LastIndexOfAnyExcept(0) / 2 - 1);
        if (last < first) return default;
        if (_settings.RandomSplits) last = _random.Next(first, last + 1);

        var (best, lower, lowerPositives) = (default(Split), 0, 0);
        for (var bin = first; bin <= last; bin++)
        {
            lower += histogram[2 * bin] + histogram[2 * bin + 1];
            lowerPositives += histogram[2 * bin + 1];
            if ((_settings.RandomSplits && bin < last) || Math.Min(lower, rows.Length - lower) < _settings.LeastLeafRows)
                continue;
            var gain = Impurity(positives, rows.Length) - Impurity(lowerPositives, lower)
                - Impurity(positives - lowerPositives, rows.Length - lower);
            if (gain > best.Gain) best = new(feature, bin, gain);
        }

        return best;
    }

    /// <summary>Half the Gini impurity, times the number of rows.</summary>
    private static double Impurity(double positives, double count) => positives * (count - positives) / count;

    private static int Partition(Span<int> rows, byte[] column, int bin)
    {
        var lower = 0;
        for (var i = 0; i < rows.Length; i++)
        {
            if (column[rows[i]] / 2 > bin) continue;
            (rows[lower], rows[i]) = (rows[i], rows[lower]);
            lower++;
        }

        return lower;
    }

    private readonly record struct Split(int Feature, int Bin, double Gain);
}
