namespace Gateway.Motion.Repetitions;

/// <summary>Which pauses belong to a movement, and which lie between two.</summary>
internal static class Pauses
{
    /// <summary>Movement on both sides of a shorter pause is always one movement.</summary>
    public const int BreakTicks = 100;

    /// <summary>
    /// Motionless for this long, a hand is at rest, not hesitating. Any longer, and a record could not be out in 3 s.
    /// </summary>
    public const int RestTicks = 180;

    /// <summary>A hand that has gone nowhere for this long has stopped, even if it is not motionless.</summary>
    public const int LongestHesitationTicks = 800;

    /// <summary>Movement that shifts the wrist by less than this is fidgeting.</summary>
    public const double FidgetM = 0.06;

    /// <summary>A hand that seems to move more slowly than this, between two rests, may in truth be still.</summary>
    private const double DriftMps = 0.05;

    /// <summary>
    /// Where one movement gives way to the next: the longest pause that begins in a stretch, or else its slowest tick.
    /// </summary>
    public static Stretch Between(WristPath path, Stretch within, double thresholdMps)
    {
        // With no rest to hold it, the velocity may be out by more than the threshold. The slowest tick shows by how much.
        var slowest = path.Slowest(within);
        if (path.PaceMps[slowest] < DriftMps) thresholdMps = Math.Max(thresholdMps, path.PaceMps[slowest] + thresholdMps / 2);

        Stretch? longest = null;
        for (var from = within.First; path.NextPause(from, thresholdMps) is { } pause && pause.First <= within.Last;)
        {
            if (pause.Ticks > (longest?.Ticks ?? 0)) longest = pause;
            from = pause.Last + 1;
        }

        return longest ?? new(slowest + 1, slowest);
    }

    /// <summary>
    /// The start of the movement that is under way at an index. It reaches back across hesitations to whatever brought the
    /// hand there, and leaves out fidgeting before that.
    /// </summary>
    public static int StartOf(WristPath path, int underWay, double thresholdMps)
    {
        var from = 0;
        while (path.NextRest(from) is { } rest && rest.Last < underWay) from = rest.Last + 1;
        from = Math.Max(0, from - BreakTicks / 2);

        int? start = null;
        while (true)
        {
            while (from < underWay && path.PaceMps[from] <= thresholdMps) from++;
            if (path.NextPause(from, thresholdMps, BreakTicks) is not { } pause || pause.First > underWay) return start ?? from;

            var hasSetOut = path.DistanceM(start ?? from, pause.First) >= FidgetM;
            var isBusy = pause.Ticks < RestTicks && !(path.NextRest(pause.First, BreakTicks)?.First < pause.Last);
            start = pause.Ticks < LongestHesitationTicks && (hasSetOut || isBusy) ? start ?? from : null;
            if (pause.Last >= underWay) return start ?? from;
            from = pause.Last + 1;
        }
    }

    /// <summary>The first pause after an index in which the hand has stopped for good, wherever it may be.</summary>
    public static Stretch? NextStop(WristPath path, int from, double thresholdMps)
    {
        var rest = path.NextRest(from);
        while (path.NextPause(from, thresholdMps) is { } pause)
        {
            var isLast = path.IsFinal && pause.Last == path.Count - 1;
            if (pause.Ticks >= LongestHesitationTicks || isLast || pause.Last >= rest?.Middle) return pause;
            from = pause.Last + 1;
        }

        return null;
    }
}
