namespace Gateway.Motion.Repetitions.Finding;

/// <summary>Where the hand is at home on one side of an excursion.</summary>
/// <param name="Index">In the path.</param>
/// <param name="Work">The index at which it is at the glass or the target.</param>
/// <param name="WayM">From the work to home; for a drink, along the table.</param>
/// <param name="RestS">How long the hand rests there.</param>
internal readonly record struct Home(int Index, int Work, Vec3 WayM, double RestS = 0);

/// <summary>
/// Finds home in the stretch between two excursions. Position drifts by centimetres over a drink, so places are compared only
/// within one such stretch. The forearm's tilt does not drift.
/// </summary>
/// <param name="path">The path.</param>
/// <param name="isDrink">The work is then the glass, and otherwise the top of the excursion.</param>
/// <param name="usualM">How far this person usually goes along the task's axis.</param>
internal sealed class HomeFinder(WristPath path, bool isDrink, double usualM)
{
    // What each sign of home is worth, in usual sizes: a radian of tilt, any stop, and each second of rest up to five.
    private const double PerTiltRad = 0.4, PerStop = 0.08, PerRestS = 0.015;

    /// <summary>A place loses as much as the hand would travel from it in this time.</summary>
    private const double HasteS = 0.2;

    /// <summary>A hand that ends nearer the work than this has not come back.</summary>
    public double LeastWayM => 0.1 * usualM;

    public Home After(Excursion excursion, int limit) => Find(excursion, excursion.Back!.Value, limit, like: null);

    /// <summary>Where the hand returns to weighs most, if that is known, since it may have been shifted there first.</summary>
    public Home Before(Excursion excursion, int limit, Home? after = null) =>
        Find(excursion, excursion.Out, limit, after?.WayM.Length > LeastWayM ? after.Value.WayM : null);

    /// <summary>Home is far from the work, low, tilted like the start pose, and a place where the hand rests.</summary>
    private Home Find(Excursion excursion, int underWay, int limit, Vec3? like)
    {
        var within = Stretch.Between(underWay, limit);
        var work = isDrink ? Glass(excursion.Top, underWay, limit) : excursion.Top;
        var restS = new double[within.Ticks];
        foreach (var pause in path.Pauses(within, path.ThresholdMps(new(excursion.Out, excursion.Back ?? excursion.Top)), 1))
            restS.AsSpan(pause.First - within.First, pause.Ticks).Fill(Grid.TimeS(pause.Ticks));

        double Score(int index)
        {
            var (wayM, pauseS) = (path.TravelM(work, index, alongTable: isDrink), restS[index - within.First]);
            var placeM = like is { } returnM ? 0.35 * wayM.Length - 0.8 * (wayM - returnM).Length : wayM.Length;
            var signs = PerStop * Math.Min(1, 2 * pauseS) + PerRestS * Math.Min(5, pauseS) - PerTiltRad * path.TiltRad[index];
            return placeM - (isDrink ? path.PositionM[index].Z : 0) - HasteS * path.SpeedMps[index] + usualM * signs;
        }

        var home = WristPath.Best(isDrink ? Stretch.Between(work, limit) : within, Score);
        return new(home, work, path.TravelM(work, home, alongTable: isDrink), restS[home - within.First]);
    }

    /// <summary>
    /// Going down from the mouth, the furthest that the hand gets before it turns back or, having slowed near the table,
    /// stops or sets off again.
    /// </summary>
    private int Glass(int mouth, int underWay, int limit)
    {
        var (step, furthest, hasSlowed) = (limit >= underWay ? 1 : -1, underWay, false);
        var peakMps = path.PeakMps(Stretch.Between(mouth, underWay));
        var tableM = path.PositionM[WristPath.Best(Stretch.Between(underWay, limit), index => -path.PositionM[index].Z)].Z;
        for (int i = underWay, stillTicks = 0; i != limit; i += step)
        {
            if (path.DistanceM(mouth, i) > path.DistanceM(mouth, furthest)) furthest = i;
            var (share, isQuickening) = (path.SpeedMps[i] / peakMps, path.SpeedMps[i + step] > path.SpeedMps[i]);
            stillTicks = share < 0.025 ? stillTicks + 1 : 0;
            if (path.DistanceM(mouth, i) < path.DistanceM(mouth, furthest) - 0.05 * usualM) break;
            if (hasSlowed && ((share > 0.2 && isQuickening) || stillTicks > Grid.RateHz)) break;
            hasSlowed |= share < 0.4 && isQuickening && path.PositionM[i].Z - tableM < 0.25 * usualM;
        }

        return furthest;
    }
}
