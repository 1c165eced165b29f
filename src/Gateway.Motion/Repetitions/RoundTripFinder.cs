namespace Gateway.Motion.Repetitions;

/// <summary>Finds movements that go out and come home again. However long the hand stays out, it is one repetition.</summary>
internal abstract class RoundTripFinder : IRepetitionFinder
{
    /// <summary>An excursion below this share of the one next to it is a failed try within the same repetition.</summary>
    private const double FailedTryShare = 0.7;

    private double _lastExtentM;

    public bool AwaitsReturn => false;

    /// <summary>The smallest excursion that makes a repetition.</summary>
    protected abstract double LeastExtentM { get; }

    public void Resume(Vec3 forearm) { }

    public Finding Find(WristPath path)
    {
        var excursion = NextExcursion(path, 0);
        if (excursion is null) return default;

        while (excursion is { Back: { } back } current)
        {
            var next = NextExcursion(path, back);
            var bounds = new Stretch(current.Out, back);
            Stretch? after = null;

            // The threshold depends on the peak speed, which depends on the bounds.
            for (var pass = 0; pass < 2; pass++)
            {
                var thresholdMps = path.ThresholdMps(bounds);
                var start = Pauses.StartOf(path, current.Out, thresholdMps);
                after = PauseAfter(path, start, current, next, thresholdMps);
                bounds = new(start, after?.First - 1 ?? back);
            }

            if (after is { } pause)
            {
                _lastExtentM = current.ExtentM;
                return new(bounds, Math.Min(pause.Middle, pause.First + Pauses.BreakTicks / 2));
            }

            excursion = next is { Back: not null } later
                ? later.ExtentM > current.ExtentM ? later : current with { Back = later.Back }
                : null;
        }

        return new(Pending: Pending.Repetition);
    }

    /// <summary>How far out the hand is at an index, from where it was at an earlier one.</summary>
    protected abstract double ExtentM(WristPath path, int from, int index);

    /// <summary>The line along which the hand comes home at the end, pointing away from home; zero if it is unknown.</summary>
    protected abstract Vec3 WayOutM(WristPath path, int start, Excursion excursion);

    /// <summary>From where on a retreat along that line is the way home.</summary>
    protected abstract int HomewardFrom(Excursion excursion);

    private Excursion? NextExcursion(WristPath path, int from)
    {
        var leastM = Math.Max(LeastExtentM, 0.5 * _lastExtentM);
        var (home, top, extentM) = (from, from, 0.0);
        for (var i = from; i < path.Count; i++)
        {
            var nowM = ExtentM(path, home, i);
            if (extentM >= leastM && nowM < 0.4 * extentM) return new(Leaving(), top, i, extentM);
            if (nowM < 0) (home, top, extentM) = (i, i, 0);
            if (nowM > extentM) (top, extentM) = (i, nowM);
        }

        return extentM >= leastM ? new(Leaving(), top, null, extentM) : null;

        int Leaving()
        {
            var index = top;
            while (index > home && ExtentM(path, home, index) > 0.4 * extentM) index--;
            return index;
        }
    }

    /// <summary>The pause that ends the repetition; null if it goes on.</summary>
    private Stretch? PauseAfter(WristPath path, int start, Excursion current, Excursion? next, double thresholdMps)
    {
        var (back, until) = (current.Back!.Value, next?.Out ?? path.Count - 1);
        var stop = Pauses.NextStop(path, back, thresholdMps);
        if (stop?.First > until) stop = null;

        var (homeward, wayOutM) = (HomewardFrom(current), WayOutM(path, start, current));
        var (home, leaves) = FollowHome(path, new(homeward, stop?.First ?? until), wayOutM, 0.6);
        if (home is { } arrival)
        {
            var pause = path.NextPause(arrival, thresholdMps, Pauses.BreakTicks);
            if (pause?.First <= (leaves ?? until)) return pause;
            if ((leaves ?? next?.Out) is { } leaving) return Pauses.Between(path, new(arrival, leaving), thresholdMps);
        }

        // A longer pause ends it even if the hand came only part of the way home, or never had far to go.
        if (path.NextPause(back, thresholdMps, Pauses.RestTicks) is { } lull && lull.First <= until)
        {
            var isPartlyHome = FollowHome(path, new(homeward, lull.First), wayOutM, 0.3).Home is not null;
            if (isPartlyHome || path.DistanceM(start, lull.First) < Pauses.FidgetM) stop ??= lull;
        }

        if (stop is not null || next is not { Back: not null } later) return stop;
        var isAlike = Math.Min(later.ExtentM, current.ExtentM) > FailedTryShare * Math.Max(later.ExtentM, current.ExtentM);
        return isAlike ? Pauses.Between(path, new(home ?? back, until), thresholdMps) : null;
    }

    /// <summary>Where the hand has come a share of the way home, and where it has clearly set out again.</summary>
    private static (int? Home, int? Leaves) FollowHome(WristPath path, Stretch within, Vec3 wayOutM, double homeShare)
    {
        if (wayOutM.Length < Pauses.FidgetM) return default;
        var (outermost, innermost) = (double.MinValue, double.MaxValue);
        int? home = null;
        for (var i = within.First; i <= within.Last; i++)
        {
            var share = path.PositionM[i].Dot(wayOutM) / wayOutM.LengthSquared;
            if (home is null)
            {
                outermost = Math.Max(outermost, share);
                if (outermost - share > homeShare) home = i;
                continue;
            }

            innermost = Math.Min(innermost, share);
            if (share - innermost > Math.Max(0.5, Pauses.FidgetM / wayOutM.Length)) return (home, i);
        }

        return (home, null);
    }

    /// <param name="Out">Where the hand passes 40 % of the extent on its way out.</param>
    /// <param name="Top">Where it is furthest out.</param>
    /// <param name="Back">Where it passes 40 % on its way back; null until it has.</param>
    /// <param name="ExtentM">How far out it went.</param>
    protected readonly record struct Excursion(int Out, int Top, int? Back, double ExtentM);
}
