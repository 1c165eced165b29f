using Gateway.Learning.Clustering;
using Gateway.Motion.Submovements;

namespace Gateway.Learning.Impairment;

/// <summary>The largest cluster of element shapes, at the radius that makes it tightest for its size (Oubre 2020).</summary>
/// <param name="Epsilon">The radius.</param>
/// <param name="Members">For each shape, whether it is in the cluster. The rest are the outlier set.</param>
internal sealed record HomogeneousSet(double Epsilon, bool[] Members)
{
    public const int Neighbours = 5;

    /// <summary>Radii grow by the step, or by the share once that is more.</summary>
    private const double RadiusStep = 0.025, RadiusGrowth = 0.05;

    /// <summary>A handful of nearly equal shapes has no spread at all, and would win if there were no least size.</summary>
    private const double LeastShare = 0.1;

    /// <param name="shapes">More than <see cref="Neighbours"/> of them.</param>
    public static HomogeneousSet Find(PointCloud shapes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(shapes.Count, Neighbours);
        var dbscan = new Dbscan(shapes, Neighbours);
        (HomogeneousSet? Set, double Unfitness) best = (null, double.PositiveInfinity);
        for (var radius = RadiusStep; ; radius = Math.Round(radius + Math.Max(RadiusStep, radius * RadiusGrowth), 3))
        {
            var labels = dbscan.Labels(radius);
            var sizes = labels.Where(label => label != Dbscan.Noise).CountBy(label => label);
            var (largest, size) = sizes.DefaultIfEmpty().MaxBy(cluster => cluster.Value);
            if (size < LeastShare * shapes.Count) continue;

            var members = Array.ConvertAll(labels, label => label == largest);
            var unfitness = Spread(shapes, members, true).StandardDeviation()!.Average() / size;
            if (unfitness < best.Unfitness) best = (new(radius, members), unfitness);
            if (size == shapes.Count) return best.Set!;
        }
    }

    /// <summary>Of the members, or of the others.</summary>
    public static ShapeSpread Spread(PointCloud shapes, bool[] members, bool ofMembers)
    {
        var spread = new ShapeSpread();
        for (var index = 0; index < shapes.Count; index++)
        {
            if (members[index] == ofMembers) spread.Add(shapes[index]);
        }

        return spread;
    }
}
