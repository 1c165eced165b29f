using Gateway.Measures.ArmUse.Days;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Late;

/// <summary>
/// The late seconds of the open days, by arm and by UTC. Each arm's may come in a record of its own, hours from the other's, and
/// they meet here. The order in which the records are added changes nothing.
/// </summary>
internal sealed class LateSeconds(TimeZoneInfo zone)
{
    private readonly Dictionary<long, LateMinute> _minutes = [];
    private readonly HashSet<TakeBack> _takeBacks = [];

    /// <summary>The ways in which each date's records were measured, each as a record of no length.</summary>
    private readonly HashSet<(DateOnly Date, string Measure, string? Model, string? AffectedSide)> _methods = [];

    /// <summary>Added over both wrists.</summary>
    public int SignalS(DateOnly date) =>
        On(date).Sum(minute => (minute[Side.Left]?.SignalS ?? 0) + (minute[Side.Right]?.SignalS ?? 0));

    public void Add(UseMinute record)
    {
        var date = zone.DateAt(record.StartS);
        if (!_minutes.TryGetValue(record.StartS, out var minute))
            _minutes[record.StartS] = minute = new(record.StartS, date, record);
        minute.Add(record);
        _methods.Add((date, record.Measure, record.Model, record.AffectedSide));
        foreach (var takeBack in _takeBacks) takeBack.Apply(minute);
        AddTakeBacks(record);
    }

    /// <summary>Only what a record says of the late seconds before it. Live seconds stay as they were measured.</summary>
    public void AddTakeBacks(UseMinute record)
    {
        foreach (var takeBack in TakeBack.AllIn(record).Where(_takeBacks.Add))
        {
            foreach (var minute in _minutes.Values) takeBack.Apply(minute);
        }
    }

    public void Keep(Func<DateOnly, bool> isOpen)
    {
        foreach (var minute in _minutes.Values.Where(minute => !isOpen(minute.Date))) _minutes.Remove(minute.StartS);
        _methods.RemoveWhere(method => !isOpen(method.Date));
        _takeBacks.RemoveWhere(takeBack => !isOpen(zone.DateAt(takeBack.FromS)) && !isOpen(zone.DateAt(takeBack.UntilS)));
    }

    /// <summary>
    /// A day's live minutes with their silent seconds filled, and minutes for the time that none of them covers.
    /// </summary>
    public LedgerMinute[] Fill(DateOnly date, LedgerMinute[] live)
    {
        if (On(date).ToList() is not [_, ..] late) return live;

        // A day that was measured in two ways must show it, also where the two meet within a minute.
        var start = new Pipeline.Time.Stamp(zone.StartUtc(date), Unsure: false);
        var methods = _methods.Where(method => method.Date == date).Select(method => new LedgerMinute(
            start,
            new() { Measure = method.Measure, Model = method.Model, AffectedSide = method.AffectedSide, DurationS = 0 },
            zone));
        return [.. methods, .. new MinuteMerger(late, zone).Merge(live).OrderBy(minute => minute.Stamp.Utc)];
    }

    private IEnumerable<LateMinute> On(DateOnly date) => _minutes.Values.Where(minute => minute.Date == date);

    /// <summary>Worn seconds of one arm that have since proved to be another letter. Times are Unix seconds.</summary>
    private readonly record struct TakeBack(Side Side, long FromS, long UntilS, char Letter)
    {
        public static IEnumerable<TakeBack> AllIn(UseMinute record)
        {
            foreach (var (side, arm) in new[] { (Side.Left, record.Left), (Side.Right, record.Right) })
            {
                if (arm is null) continue;

                // The start of its own minute may have come in an earlier record.
                var untilS = record.StartS + Math.Max(0, arm.Pattern.AsSpan().IndexOfAnyExcept(UseLetters.NoSignal));
                if (arm.NotWornBeforeS > 0)
                    yield return new(side, record.StartS - arm.NotWornBeforeS, untilS, UseLetters.NotWorn);
                if (arm.TurnedBeforeS > 0)
                    yield return new(side, record.StartS - arm.TurnedBeforeS, untilS, UseLetters.Undecided);
            }
        }

        public void Apply(LateMinute minute)
        {
            var (from, until) = ((int)Math.Clamp(FromS - minute.StartS, 0, 60), (int)Math.Clamp(UntilS - minute.StartS, 0, 60));
            if (until > from && minute[Side] is { } arm) Patterns.TakeBack(arm.Letters[..until], until - from, Letter);
        }
    }
}
