namespace Gateway.Learning.Severity;

/// <summary>Evens out classes with made-up rows between a real one and a near neighbour of its class (Chawla 2002).</summary>
internal static class Smote
{
    private const int Neighbours = 2;

    /// <summary>The given rows come first. The same input gives the same output.</summary>
    public static (double[][] Rows, int[] Labels) Balance(double[][] rows, int[] labels)
    {
        var random = new Random(0);
        var classes = rows.Zip(labels).GroupBy(pair => pair.Second, pair => pair.First).ToList();
        var wanted = classes.Max(members => members.Count());
        var (allRows, allLabels) = (rows.ToList(), labels.ToList());
        foreach (var members in classes)
        {
            var real = members.ToArray();
            for (var made = real.Length; made < wanted; made++)
            {
                var from = real[made % real.Length];
                var nearest = real.OrderBy(other => Vectors.SquaredDistance(from, other)).Skip(1).Take(Neighbours).ToArray();
                var (to, fraction) = (nearest.Length == 0 ? from : nearest[random.Next(nearest.Length)], random.NextDouble());
                allRows.Add([.. from.Zip(to, (a, b) => double.Lerp(a, b, fraction))]);
                allLabels.Add(members.Key);
            }
        }

        return ([.. allRows], [.. allLabels]);
    }
}
