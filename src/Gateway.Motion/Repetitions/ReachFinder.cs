namespace Gateway.Motion.Repetitions;

/// <summary>
/// Cuts the path into strokes, each ending where the hand stops or turns back. The first is a reach, since the hand starts
/// from the start pose. Later ones are told from the way back and from fidgeting by their direction and length.
/// </summary>
internal sealed class ReachFinder : IRepetitionFinder
{
    private const double LeastReachM = 0.07;

    /// <summary>Movement after a hesitation belongs to the stroke if it takes the hand this much further.</summary>
    private const double FurtherM = 0.03;

    /// <summary>A stroke this many times the last reach is not the way back from it: that one was a shift of position.</summary>
    private const double OutgrowsLast = 1.7;

    /// <summary>A stroke at this angle to the forearm draws the hand in. One to the side is still a reach.</summary>
    private const double BackwardsRad = 105 * Units.RadPerDeg;

    private Vec3 _lastReachM;

    /// <summary>From the start of the last reach to the hand, until it has come back.</summary>
    private Vec3? _outM;

    /// <summary>Set when the arm moved unseen before any reach was known, so that the hand may now be at the target.</summary>
    private Vec3? _forearm;

    public bool AwaitsReturn => _outM is not null;

    public void Resume(Vec3 forearm) => (_outM, _forearm) = (null, _lastReachM == Vec3.Zero ? forearm : null);

    public Finding Find(WristPath path)
    {
        var underWay = 0;
        while (underWay < path.Count && path.DistanceM(0, underWay) < Pauses.FidgetM) underWay++;
        if (underWay == path.Count) return default;

        var (farthest, turnedBack) = FollowOut(path, underWay);
        var thresholdMps = path.ThresholdMps(new(0, farthest));
        var stop = StopAfter(path, underWay, turnedBack ?? path.Count - 1, thresholdMps);
        if (stop is null && turnedBack is not null) stop = Pauses.Between(path, NearTarget(path, farthest), thresholdMps);
        if (stop is not { } pause)
            return new(Pending: IsReach(path.PositionM[farthest]) ? Pending.Repetition : Pending.OtherMovement);

        thresholdMps = path.ThresholdMps(new(0, pause.First - 1));
        var stroke = new Stretch(StartOf(path, underWay, pause.First - 1, thresholdMps), pause.First - 1);
        var doneWith = Math.Min(pause.Middle, pause.First + Pauses.BreakTicks / 2);
        return new(Follow(path.PositionM[stroke.Last] - path.PositionM[stroke.First]) ? stroke : null, doneWith);
    }

    /// <summary>The farthest point so far, and where the hand has clearly come back from it, if it has.</summary>
    private static (int Farthest, int? TurnedBack) FollowOut(WristPath path, int from)
    {
        var farthest = from;
        for (var i = from; i < path.Count; i++)
        {
            if (path.DistanceM(0, i) > path.DistanceM(0, farthest)) farthest = i;
            if (path.DistanceM(0, i) < 0.6 * path.DistanceM(0, farthest)) return (farthest, i);
        }

        return (farthest, null);
    }

    private static Stretch NearTarget(WristPath path, int farthest)
    {
        var (first, last, nearM) = (farthest, farthest, 0.9 * path.DistanceM(0, farthest));
        while (path.DistanceM(0, first - 1) > nearM) first--;
        while (path.DistanceM(0, last + 1) > nearM) last++;
        return new(first, last);
    }

    /// <summary>The first break that is no mere hesitation. Null while that cannot be told.</summary>
    private static Stretch? StopAfter(WristPath path, int from, int until, double thresholdMps)
    {
        while (path.NextPause(from, thresholdMps) is { } pause && pause.First <= until)
        {
            from = pause.Last + 1;
            if (pause.Ticks >= Pauses.RestTicks || (path.IsFinal && from == path.Count)) return pause;
            if (pause.Ticks < Pauses.BreakTicks || from == path.Count) continue;

            var next = path.NextPause(from, thresholdMps, Pauses.BreakTicks / 4);
            var onwardM = path.PositionM[next?.First ?? path.Count - 1] - path.PositionM[pause.First];
            var isAstray = onwardM.AngleToRad(path.PositionM[pause.First]) > Math.PI / 3;
            if (onwardM.Length < FurtherM ? next is not null : isAstray) return pause;
        }

        return null;
    }

    /// <summary>Passes over whatever came before a break, unless it was a first part of the same stroke.</summary>
    private static int StartOf(WristPath path, int underWay, int end, double thresholdMps)
    {
        var start = 0;
        while (true)
        {
            while (start < underWay && path.PaceMps[start] <= thresholdMps) start++;
            if (path.NextPause(start, thresholdMps, Pauses.BreakTicks / 4) is not { } pause || pause.Last >= underWay)
                return start;

            var gainM = path.DistanceM(start, end) - path.DistanceM(pause.First, end);
            if (gainM >= FurtherM && pause.Ticks < Pauses.RestTicks) return start;
            if (pause.Ticks < Pauses.BreakTicks / 2 && gainM > 0) return start;
            start = pause.Last + 1;
        }
    }

    private bool IsReach(Vec3 strokeM)
    {
        if (strokeM.Length < LeastReachM || _forearm?.AngleToRad(strokeM) > BackwardsRad) return false;
        if (strokeM.Length > OutgrowsLast * Math.Max(_lastReachM.Length, _outM?.Length ?? 0)) return true;
        return !AwaitsReturn && strokeM.Length > 0.5 * _lastReachM.Length && strokeM.AngleToRad(_lastReachM) < Math.PI / 2;
    }

    /// <summary>Follows the hand through a stroke. True if that was a reach.</summary>
    private bool Follow(Vec3 strokeM)
    {
        if (IsReach(strokeM))
        {
            (_outM, _lastReachM, _forearm) = (strokeM, strokeM, null);
            return true;
        }

        _outM += strokeM;
        if (_outM is { } outM && (Share(outM) < 0.5 || Share(strokeM) < -0.7)) _outM = null;
        return false;
    }

    /// <summary>How far a displacement goes along the last reach, as a share of it.</summary>
    private double Share(Vec3 displacementM) => displacementM.Dot(_lastReachM) / _lastReachM.LengthSquared;
}
