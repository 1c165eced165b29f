namespace Gateway.Learning.Clustering;

/// <summary>
/// DBSCAN (Ester and others, 1996) for every radius at once, in memory that grows only with the number of points. Two points
/// are joined cores at any radius that reaches each one's k-th neighbour and the other point, so the spanning tree with the
/// least such radii holds all the clusterings (Campello and others, 2013).
/// </summary>
internal sealed class Dbscan
{
    public const int Noise = -1;

    private readonly NearestFew[] _neighbours;

    // In the order that the tree grew, so a point comes after the one that it hangs from.
    private readonly List<(int Point, int Parent, float SquaredRadius)> _tree = [];

    /// <param name="points">Time grows with the square of their number.</param>
    /// <param name="neighbours">
    /// The other points that a core needs within the radius: scikit-learn's <c>min_samples</c> − 1.
    /// </param>
    public Dbscan(PointCloud points, int neighbours)
    {
        _neighbours = [.. Enumerable.Range(0, points.Count).Select(_ => new NearestFew(neighbours))];
        for (var point = 0; point < points.Count; point++)
        {
            for (var other = 0; other < point; other++)
            {
                var squared = points.SquaredDistance(point, points, other);
                _neighbours[point].Offer(other, squared);
                _neighbours[other].Offer(point, squared);
            }
        }

        GrowTree(points);
    }

    /// <summary>Each point's cluster or <see cref="Noise"/>, numbered as scikit-learn numbers them.</summary>
    public int[] Labels(double radius)
    {
        var squaredRadius = radius * radius;
        bool IsCore(int point) => _neighbours[point].SquaredReach <= squaredRadius;

        var roots = new int[_neighbours.Length];
        foreach (var (point, parent, joinedAt) in _tree) roots[point] = joinedAt <= squaredRadius ? roots[parent] : point;

        var labels = new int[roots.Length];
        var labelOfRoot = new Dictionary<int, int>();
        for (var point = 0; point < labels.Length; point++)
        {
            if (!IsCore(point)) continue;
            labelOfRoot.TryAdd(roots[point], labelOfRoot.Count);
            labels[point] = labelOfRoot[roots[point]];
        }

        // A point that is no core has fewer than k points within the radius, so its list holds them all.
        for (var point = 0; point < labels.Length; point++)
        {
            if (IsCore(point)) continue;
            labels[point] = Noise;
            foreach (var (other, squared) in _neighbours[point].Points)
            {
                if (squared <= squaredRadius && IsCore(other) && (labels[point] == Noise || labels[other] < labels[point]))
                    labels[point] = labels[other];
            }
        }

        return labels;
    }

    /// <summary>Prim's algorithm, which measures each distance when it needs it.</summary>
    private void GrowTree(PointCloud points)
    {
        var reaches = Array.ConvertAll(_neighbours, nearest => nearest.SquaredReach);
        var outside = Enumerable.Range(0, points.Count)
            .Select(point => (Point: point, Parent: 0, Squared: float.PositiveInfinity)).ToArray();
        for (var (left, nearest) = (outside.Length - 1, 0); left >= 0; left--)
        {
            var added = outside[nearest].Point;
            _tree.Add(outside[nearest]);
            (outside[nearest], nearest) = (outside[left], 0);
            for (var i = 0; i < left; i++)
            {
                ref var candidate = ref outside[i];
                var squared = Math.Max(reaches[added], reaches[candidate.Point]);
                if (squared < candidate.Squared)
                    squared = Math.Max(squared, points.SquaredDistance(added, points, candidate.Point));
                if (squared < candidate.Squared) (candidate.Parent, candidate.Squared) = (added, squared);
                if (candidate.Squared < outside[nearest].Squared) nearest = i;
            }
        }
    }
}
