using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>
/// Lays one day's late seconds under its live minutes. Each is used at most once, and never where there was a signal.
/// </summary>
internal sealed class MinuteMerger(List<LateMinute> late, TimeZoneInfo zone)
{
    private readonly Dictionary<long, Unused> _unused = late.ToDictionary(minute => minute.StartS, minute => new Unused(minute));

    /// <summary>In no order.</summary>
    public List<LedgerMinute> Merge(LedgerMinute[] live)
    {
        foreach (var minute in live)
        {
            foreach (var side in Sites.Sides) Cover(minute, side);
        }

        List<LedgerMinute> merged = [.. live.Select(Filled)];
        foreach (var rest in _unused.Values.Where(unused => unused.HasSeconds).ToList())
        {
            var blank = new UseMinute { Measure = "", StartS = rest.Minute.StartS, DurationS = 60 };
            merged.Add(Filled(new(new(DateTime.UnixEpoch.AddSeconds(blank.StartS), Unsure: false), blank, zone)));
        }

        return merged;
    }

    private Unused? At(long unixS) => _unused.GetValueOrDefault(unixS - unixS % 60);

    private void Cover(LedgerMinute minute, Side side)
    {
        var pattern = minute.Pattern(side);
        for (var (second, firstS) = (0, minute.FirstS); second < pattern.Length; second++)
        {
            if (pattern[second] != UseLetters.NoSignal) At(firstS + second)?.TryUse(side, firstS + second);
        }
    }

    private LedgerMinute Filled(LedgerMinute minute)
    {
        var (left, right) = (Fill(minute, Side.Left), Fill(minute, Side.Right));
        if ((left.From ?? right.From) is not { } from) return minute;

        // A minute without any live signal is all the log's, however unsure the gateway's clock was.
        var (record, common, isSilent) = (minute.Record, from.Minute.Common, minute.SignalS == 0);
        var walkingS = from.TakeWalkingS();
        var filled = (isSilent ? common : record) with
        {
            StartS = record.StartS,
            OffsetS = (int)(minute.FirstS - minute.Stamp.Utc.UnixS()),
            DurationS = record.DurationS,
            Left = left.Arm,
            Right = right.Arm,
            WalkingS = record.WalkingS + walkingS ?? record.WalkingS ?? walkingS,
            WalkingPattern = record.WalkingPattern,
            LooksSwapped = common.LooksSwapped || (record.LooksSwapped && !isSilent),
        };
        return new(minute.Stamp with { Unsure = minute.Stamp.Unsure && !isSilent }, filled, zone)
        {
            LateS = (left.LateS, right.LateS),
        };
    }

    private (ArmMinute? Arm, int LateS, Unused? From) Fill(LedgerMinute minute, Side side)
    {
        var (live, firstS, durationS) = (minute.Arm(side), minute.FirstS, minute.Record.DurationS);
        if (live is null && At(firstS)?.Minute[side] is null) return default;

        var seconds = live is null ? new ArmSeconds(durationS) : new(live, minute.Pattern(side));
        var (lateS, from) = (0, default(Unused));
        for (var second = 0; second < seconds.Letters.Length; second++)
        {
            if (seconds.HasSignal(second) || At(firstS + second) is not { } unused || !unused.TryUse(side, firstS + second))
                continue;
            seconds.Take(second, (from = unused).Minute[side]!, (int)((firstS + second) % 60));
            if (Patterns.InUse(seconds.Letters[second]) is not null) lateS++;
        }

        // A gap that the log has closed lost no rest.
        var arm = seconds.Describe();
        if (live is not null && (from is null || arm.NoSignalS > 0))
            arm = arm with { GapsFromRestS = live.GapsFromRestS, GapsIntoRestS = live.GapsIntoRestS };
        return (from?.WithGaps(side, arm) ?? arm, lateS, from);
    }

    /// <summary>What is left of a late minute. Two live records may share it, and must not both count what it holds.</summary>
    private sealed class Unused(LateMinute minute)
    {
        /// <summary>A bit for each second.</summary>
        private readonly long[] _seconds = [BitsOf(minute[Side.Left]), BitsOf(minute[Side.Right])];

        private readonly bool[] _hasGivenGaps = new bool[2];
        private int? _walkingS = minute.Common.WalkingS;

        public LateMinute Minute => minute;

        public bool HasSeconds => (_seconds[0] | _seconds[1]) != 0;

        public bool TryUse(Side side, long unixS)
        {
            var bit = _seconds[(int)side] & 1L << (int)(unixS % 60);
            _seconds[(int)side] &= ~bit;
            return bit != 0;
        }

        public int? TakeWalkingS()
        {
            (var walkingS, _walkingS) = (_walkingS, _walkingS * 0);
            return walkingS;
        }

        public ArmMinute WithGaps(Side side, ArmMinute arm)
        {
            (var hasGiven, _hasGivenGaps[(int)side]) = (_hasGivenGaps[(int)side], true);
            return hasGiven ? arm : minute.WithGaps(side, arm);
        }

        private static long BitsOf(ArmSeconds? arm)
        {
            var bits = 0L;
            for (var second = 0; arm is not null && second < 60; second++) bits |= arm.HasSignal(second) ? 1L << second : 0;
            return bits;
        }
    }
}
