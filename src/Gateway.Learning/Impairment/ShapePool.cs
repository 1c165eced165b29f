using Gateway.Learning.Clustering;

namespace Gateway.Learning.Impairment;

/// <summary>
/// The shapes that are clustered and that others are compared with: an even sample, the same number from each person. A shape
/// is homogeneous if its fifth nearest in the pool is within the clustering's radius, which is the study's rule for new ones.
/// </summary>
internal sealed class ShapePool
{
    public const int MostShapes = 3000, Nobody = -1;

    private readonly int[] _owners;

    /// <summary>A pool as a model stores it, whose shapes belong to nobody who is assessed later.</summary>
    public ShapePool(byte[] packed) : this(packed, null) { }

    private ShapePool(byte[] packed, int[]? owners)
    {
        (Packed, Shapes) = (packed, PackedShapes.Unpack(packed));
        _owners = owners ?? new int[Shapes.Count];
    }

    public byte[] Packed { get; }

    public PointCloud Shapes { get; }

    public static ShapePool Sample(IReadOnlyList<ScoredAssessment> assessments)
    {
        var people = assessments.GroupBy(assessment => assessment.Person).ToList();
        return Of(
            from person in people
            from assessment in person
            from index in PackedShapes.EvenSample(assessment.Elements.Shapes.Count, MostShapes / people.Count / person.Count())
            select (PackedShapes.One(assessment.Elements.Packed.Span, index).ToArray(), person.Key));
    }

    public ShapePool Without(int person) => Of(
        from owner in _owners.Index()
        where owner.Item != person
        select (PackedShapes.One(Packed, owner.Index).ToArray(), owner.Item));

    /// <summary>
    /// How far each shape is from its fifth nearest in the pool. The person's own shapes are passed over, so that those who
    /// are trained on look as a stranger would.
    /// </summary>
    public ShapeReach[] Reaches(PointCloud shapes, int person = Nobody)
    {
        var squared = new float[Shapes.Count];
        return [.. Enumerable.Range(0, shapes.Count).Select(shape =>
        {
            for (var other = 0; other < squared.Length; other++)
                squared[other] = _owners[other] == person ? float.PositiveInfinity : shapes.SquaredDistance(shape, Shapes, other);
            var nearest = Nearest(squared, Nobody);
            if (person == Nobody) return new ShapeReach(nearest.SquaredReach, []);
            var owners = nearest.Points.ToArray().Where(near => near.Point >= 0).Select(near => _owners[near.Point]).Distinct();
            return new(nearest.SquaredReach, [.. owners.Select(owner => (owner, Nearest(squared, owner).SquaredReach))]);
        })];
    }

    private static ShapePool Of(IEnumerable<(byte[] Shape, int Owner)> shapes)
    {
        var all = shapes.ToList();
        return new([.. all.SelectMany(each => each.Shape)], [.. all.Select(each => each.Owner)]);
    }

    private NearestFew Nearest(float[] squaredDistances, int withoutPerson)
    {
        var nearest = new NearestFew(HomogeneousSet.Neighbours);
        for (var other = 0; other < squaredDistances.Length; other++)
        {
            if (squaredDistances[other] < nearest.SquaredReach && _owners[other] != withoutPerson)
                nearest.Offer(other, squaredDistances[other]);
        }

        return nearest;
    }
}

/// <summary>
/// A shape's squared distance to its fifth nearest in a pool, and what it becomes without each person who owns one of the
/// five. Leaving anyone else out changes nothing, so the folds of a cross-validation need not measure it again.
/// </summary>
internal readonly record struct ShapeReach(float Squared, (int Person, float Squared)[] Without)
{
    public bool IsWithin(double radius, int withoutPerson = ShapePool.Nobody)
    {
        foreach (var (person, squared) in Without)
        {
            if (person == withoutPerson) return squared <= radius * radius;
        }

        return Squared <= radius * radius;
    }
}
