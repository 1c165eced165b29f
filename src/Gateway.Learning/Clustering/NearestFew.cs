namespace Gateway.Learning.Clustering;

/// <summary>Keeps the nearest few of the points that it is offered.</summary>
internal sealed class NearestFew(int count)
{
    private readonly (int Point, float SquaredDistance)[] _nearest = [.. Enumerable.Repeat((-1, float.PositiveInfinity), count)];

    /// <summary>Nearest first. A place that is not filled is infinitely far.</summary>
    public ReadOnlySpan<(int Point, float SquaredDistance)> Points => _nearest;

    /// <summary>The square of the radius that holds them all.</summary>
    public float SquaredReach { get; private set; } = float.PositiveInfinity;

    public void Offer(int point, float squaredDistance)
    {
        if (squaredDistance >= SquaredReach) return;
        var place = _nearest.Length - 1;
        for (; place > 0 && _nearest[place - 1].SquaredDistance > squaredDistance; place--) _nearest[place] = _nearest[place - 1];
        _nearest[place] = (point, squaredDistance);
        SquaredReach = _nearest[^1].SquaredDistance;
    }
}
