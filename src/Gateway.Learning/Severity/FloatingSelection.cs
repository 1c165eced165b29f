namespace Gateway.Learning.Severity;

/// <summary>
/// Sequential floating forward selection: add the feature that helps most, then take earlier ones out again for as long as
/// that beats the best smaller set seen so far.
/// </summary>
internal static class FloatingSelection
{
    /// <summary>Picks up to <paramref name="most"/> of the features 0 to <paramref name="candidates"/> − 1.</summary>
    public static (int[] Features, double Merit) Select(int candidates, int most, Func<int[], double> meritOf)
    {
        var known = new Dictionary<string, double>();
        (int[] Features, double Merit) Judge(IEnumerable<int> features)
        {
            int[] sorted = [.. features.Order()];
            var key = string.Join(',', sorted);
            return (sorted, known.TryGetValue(key, out var merit) ? merit : known[key] = meritOf(sorted));
        }

        var bestOfSize = new (int[] Features, double Merit)[Math.Min(most, candidates) + 1];
        Array.Fill(bestOfSize, ([], double.NegativeInfinity));
        for (var size = 0; size < bestOfSize.Length - 1;)
        {
            var chosen = bestOfSize[size++].Features;
            var larger = Enumerable.Range(0, candidates).Except(chosen).Select(added => Judge([.. chosen, added]))
                .MaxBy(set => set.Merit);
            if (larger.Merit > bestOfSize[size].Merit) bestOfSize[size] = larger;
            for (; size > 2; size--)
            {
                var features = bestOfSize[size].Features;
                var smaller = features.Select(dropped => Judge(features.Except([dropped]))).MaxBy(set => set.Merit);
                if (smaller.Merit <= bestOfSize[size - 1].Merit) break;
                bestOfSize[size - 1] = smaller;
            }
        }

        // A feature that adds no merit only adds noise, so of equally good sets the smallest wins.
        return bestOfSize.MaxBy(set => set.Merit);
    }
}
