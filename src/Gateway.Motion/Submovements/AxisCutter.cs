namespace Gateway.Motion.Submovements;

/// <summary>
/// Cuts the velocity along one axis at its zero crossings. An element whose start or end was not seen is dropped.
/// </summary>
internal sealed class AxisCutter
{
    /// <summary>The study's limits of noise.</summary>
    private const double ShortestS = 0.05, LeastDistanceM = 0.001;

    /// <summary>Slower counts as zero. Otherwise an element that ends in rest would run on until noise crossed zero.</summary>
    private const double StillMps = 0.003;

    /// <summary>Nothing that an arm does goes one way for longer.</summary>
    private const int LongestTicks = 15 * Grid.RateHz;

    // The open element's speeds, after that of the tick before it.
    private readonly double[] _speedsMps = new double[LongestTicks + 2];
    private int _count, _direction;
    private double? _lastMps;

    /// <summary>The next velocity will not follow on from the last.</summary>
    public void Break() => (_count, _direction, _lastMps) = (0, 0, null);

    /// <summary>Adds the element that this tick ends, if any, to <paramref name="ended"/>.</summary>
    public void Update(long tick, double velocityMps, ElementAxis axis, List<Element> ended)
    {
        var direction = velocityMps > StillMps ? 1 : velocityMps < -StillMps ? -1 : 0;
        if (_count > 0) _speedsMps[_count++] = velocityMps * _direction;
        if (direction != _direction)
        {
            if (_count > 0) Close(tick, axis, ended);
            _count = 0;
            if (direction != 0 && _lastMps is { } lastMps)
                (_speedsMps[0], _speedsMps[1], _count) = (lastMps * direction, velocityMps * direction, 2);
        }

        if (_count == _speedsMps.Length) _count = 0;
        (_direction, _lastMps) = (direction, velocityMps);
    }

    private void Close(long tick, ElementAxis axis, List<Element> ended)
    {
        // Times are in ticks from the first speed. The ends lie between the outer speeds and their neighbours.
        var speedsMps = _speedsMps.AsSpan(0, _count);
        var (lead, tail) = (TicksToZero(speedsMps[1], speedsMps[0]), TicksToZero(speedsMps[^2], speedsMps[^1]));
        var (start, end) = (1 - lead, _count - 2 + tail);
        if ((end - start) * Grid.StepS <= ShortestS) return;

        var (area, peakMps) = ((speedsMps[1] * (lead - 1) + speedsMps[^2] * (tail - 1)) / 2, 0.0);
        foreach (var speedMps in speedsMps[1..^1]) (area, peakMps) = (area + speedMps, Math.Max(peakMps, speedMps));
        if (area * Grid.StepS < LeastDistanceM) return;

        var firstS = Grid.TimeS(tick - _count + 1);
        ended.Add(new(
            axis, _direction, firstS + start * Grid.StepS, firstS + end * Grid.StepS, area * Grid.StepS, peakMps,
            Resample(speedsMps, start, end)));
    }

    private static double TicksToZero(double insideMps, double outsideMps) => Math.Min(1, insideMps / (insideMps - outsideMps));

    private static ElementShape Resample(ReadOnlySpan<double> speedsMps, double start, double end)
    {
        Span<float> points = stackalloc float[ElementShape.Points];
        for (var point = 1; point < points.Length - 1; point++)
        {
            var at = start + (end - start) * point / (points.Length - 1);
            points[point] = (float)double.Lerp(speedsMps[(int)at], speedsMps[(int)at + 1], at - (int)at);
        }

        return ElementShape.Of(points);
    }
}
