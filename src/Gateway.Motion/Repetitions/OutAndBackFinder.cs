namespace Gateway.Motion.Repetitions;

/// <summary>A trip from the start pose to a target in any direction, and back.</summary>
internal sealed class OutAndBackFinder : RoundTripFinder
{
    protected override double LeastExtentM => 0.08;

    /// <summary>A later trip in the same path is measured from where the path began, since that is home.</summary>
    protected override double ExtentM(WristPath path, int from, int index) =>
        path.DistanceM(0, index) - path.DistanceM(0, from);

    protected override Vec3 WayOutM(WristPath path, int start, Excursion excursion) =>
        path.PositionM[excursion.Top] - path.PositionM[start];

    protected override int HomewardFrom(Excursion excursion) => excursion.Top;
}
