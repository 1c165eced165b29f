using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>Cuts the minutes of one late run, in order, down to what is news.</summary>
/// <param name="sites">
/// All that have a sensor, so that a wrist whose log is still to come reads as silent and not as absent.
/// </param>
internal sealed class LateCutter(IReadOnlyList<Site> sites)
{
    private readonly long[] _lastFilledS = [long.MinValue, long.MinValue];

    public bool HasFoundNews => _lastFilledS.Max() > long.MinValue;

    /// <summary>Null if the minute adds nothing. Without <paramref name="known"/>, all of it is news.</summary>
    public UseMinute? Cut(MeasuredMinute minute, KnownSeconds? known)
    {
        var record = minute.Record;
        var (left, right) = (Cut(minute, Side.Left, known), Cut(minute, Side.Right, known));
        var (hasLeft, hasRight) = (left?.NoSignalS < record.DurationS, right?.NoSignalS < record.DurationS);
        if (!hasLeft && !hasRight && ReachS(left) + ReachS(right) == 0) return null;

        // These are counted where they become known, so that the records of one minute add up.
        var (paired, walkingS) = (default(PairedSeconds), 0);
        for (var second = 0; second < record.DurationS; second++)
        {
            var (unixS, none) = (record.StartS + second, UseLetters.NoSignal);
            var (newLeft, newRight) = (left?.Pattern[second] ?? none, right?.Pattern[second] ?? none);
            if (newLeft == none && newRight == none) continue;
            var (oldLeft, oldRight) = (known?.Letter(Side.Left, unixS) ?? none, known?.Letter(Side.Right, unixS) ?? none);
            paired += PairedSeconds.Of([newLeft == none ? oldLeft : newLeft], [newRight == none ? oldRight : newRight]);
            var isWalking = newLeft == UseLetters.Walking || newRight == UseLetters.Walking;
            if (isWalking && known?.IsWalking(unixS) != true) walkingS++;
        }

        return record with
        {
            Late = true,
            Left = left,
            Right = right,
            BothArmsS = paired.AllS == 0 ? null : paired.BothS,
            WalkingS = record.WalkingS is null ? null : walkingS,
            WalkingPattern = null,
            MissingSites = OpenMinute.MissingSites(hasLeft, hasRight, record.WalkingS is not null),
        };
    }

    /// <summary>How far before its minute a record amends other seconds.</summary>
    public static int ReachS(ArmMinute? arm) => arm is null ? 0 : Math.Max(arm.NotWornBeforeS, arm.TurnedBeforeS);

    private ArmMinute? Cut(MeasuredMinute minute, Side side, KnownSeconds? known)
    {
        var (record, startS) = (minute.Record, minute.Record.StartS);
        if (minute.Arm(side) is not { } whole)
            return sites.Contains(side.Wrist()) ? new ArmSeconds(record.DurationS).Describe() : null;

        var (given, kept) = (minute.Seconds(side)!, new ArmSeconds(record.DurationS));
        for (var second = 0; second < record.DurationS; second++)
        {
            if (!given.HasSignal(second) || known?.Letter(side, startS + second) is not (null or UseLetters.NoSignal)) continue;

            // This measure compares the arms, so the second is left for the run that the other wrist's log will bring.
            if (record.Measure == UseMeasures.ActivityCounts && minute.Seconds(side.Opposite())?.HasSignal(second) != true)
                continue;
            kept.Take(second, given, second);
            if (known?.IsWalking(startS + second) == true && Patterns.InUse(kept.Letters[second]) is not null)
                kept.Letters[second] = UseLetters.Walking;
            _lastFilledS[(int)side] = startS + second;
        }

        // A run that has added nothing there has nothing to take back: giving the same data twice must change nothing.
        var (arm, mayTakeBack) = (kept.Describe(), _lastFilledS[(int)side] >= startS - ReachS(whole));
        if (mayTakeBack) arm = arm with { NotWornBeforeS = whole.NotWornBeforeS, TurnedBeforeS = whole.TurnedBeforeS };
        return kept.SignalS == 0 ? arm : arm with { GapsFromRestS = whole.GapsFromRestS, GapsIntoRestS = whole.GapsIntoRestS };
    }
}
