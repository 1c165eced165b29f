namespace Gateway.Motion.Repetitions.Finding;

/// <summary>
/// Tells the lifts that are drinks from failed tries within a drink, and finds trips to the glass with no lift.
/// </summary>
internal sealed class Lifts(WristPath path, HomeFinder homes, double usualM)
{
    /// <summary>A lift below this share of the one next to it is a lesser one.</summary>
    private const double AlikeShare = 0.75;

    /// <summary>A shorter trip along the table is fidgeting.</summary>
    private const double LeastTripM = 0.08;

    /// <summary>Of two lifts between which the hand does not come home, the lesser is dropped, unless each is whole.</summary>
    public void DropFailedTries(List<Excursion> lifts, int from)
    {
        if (lifts.Count < 2) return;
        var reachM = homes.Before(lifts[0], from).WayM.Length;
        for (var i = 0; i + 1 < lifts.Count;)
        {
            var (lift, next) = (lifts[i], lifts[i + 1]);
            var between = homes.After(lift, next.Out);
            double RiseM(Excursion each) => path.TravelM(between.Index, each.Top).Z;
            var lesserShare = Math.Min(RiseM(lift), RiseM(next)) / usualM;

            // The arc of a reach may be as high as a small lift, but only a drink tips the glass.
            var areWhole = lesserShare > AlikeShare && AreAlike(RiseM(lift), RiseM(next))
                && AreAlike(0.3 + path.TiltRad[lift.Top], 0.3 + path.TiltRad[next.Top]);
            double Worth(Excursion each) => RiseM(each) * (1 + path.TiltRad[each.Top]);
            if (areWhole || IsHome(between, reachM) || (lesserShare > 0.5 && RestsBetween(lift, next))) i++;
            else lifts.RemoveAt(Worth(next) > Worth(lift) ? i : i + 1);
        }
    }

    /// <summary>The round trips along the table in a stretch that holds no drink, each from rest to rest.</summary>
    public IEnumerable<Stretch> TripsWithin(Stretch between)
    {
        var furthest = WristPath.Best(between, index => path.TravelM(between.First, index, alongTable: true).Length);
        var axis = path.TravelM(between.First, furthest, alongTable: true).Normalized();
        var since = between.First;
        foreach (var trip in Excursion.All(path, between, axis, LeastTripM, double.MaxValue))
        {
            if (trip.Back is not { } back || trip.Out < since) continue;
            var thresholdMps = path.ThresholdMps(new(trip.Out, back));
            var first =
                path.Pauses(new(since, trip.Out), thresholdMps, Grid.RateHz / 2).Select(rest => rest.Last).Prepend(since).Last();
            if (path.Pauses(between with { First = back }, thresholdMps, Grid.RateHz / 2).ToList() is not [var rest, ..]) break;
            yield return new(first, rest.First - 1);
            since = rest.First;
        }
    }

    private static bool AreAlike(double one, double other) => Math.Min(one, other) >= AlikeShare * Math.Max(one, other);

    /// <summary>Away from the glass, and either resting or back with the forearm as it lay at the start.</summary>
    private bool IsHome(Home between, double reachM) => between.WayM.Length > homes.LeastWayM && (between.RestS > 2
        || (between.WayM.Length > 0.5 * reachM && path.TiltRad[between.Index] < 0.05 + 0.5 * path.TiltRad[between.Work]));

    private bool RestsBetween(Excursion lift, Excursion next) =>
        path.Pauses(new(lift.Back!.Value, next.Out), path.ThresholdMps(new(lift.Out, next.Top)), 3 * Grid.RateHz).Any();
}
