using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>Minutes in the order they were made, each once, and each amended by what those after it have shown.</summary>
/// <param name="mayMove">Whether a minute may be given another time.</param>
internal sealed class MinuteSequence(Func<LedgerMinute, bool> mayMove)
{
    /// <summary>Less than this is a cut minute, or a correction that moves next to nothing to another day.</summary>
    public const double LeastStepS = 300;

    private readonly List<LedgerMinute> _minutes = [];
    private readonly HashSet<(Stamp, long, string?, string?)> _held = [];

    /// <summary>The signal of the minutes that bear a date and do not count in it: repeats, and those that have moved.</summary>
    private readonly Dictionary<DateOnly, int> _elsewhereS = [];

    public IReadOnlyList<LedgerMinute> All => _minutes;

    /// <summary>An amendment has reached back to minutes that were dropped, or that may not move.</summary>
    public bool IsCutShort { get; private set; }

    /// <summary>
    /// Dating these minutes may take others, because they begin in the middle of a run whose clock was unsure or stepped.
    /// </summary>
    public bool LacksEarlierMinutes(TimeZoneInfo zone)
    {
        var beganUnseen = false;
        foreach (var (index, minute) in _minutes.Index())
        {
            var (stamp, isInRun) = (minute.RecordedStamp, IsInRun(index));
            if (!isInRun) beganUnseen = !minute.BeginsRun || IsRestOfUnseenMinute(index);
            if (!beganUnseen) continue;
            var dueUtc = isInRun
                ? _minutes[index - 1].RecordedStamp.Utc.AddSeconds(_minutes[index - 1].Record.DurationS)
                : zone.StartUtc(minute.RecordedDate);
            if (stamp.Unsure || Math.Abs((stamp.Utc - dueUtc).TotalSeconds) >= (isInRun ? LeastStepS : 1)) return true;
        }

        return false;
    }

    public bool Holds(LedgerMinute minute) => _held.Contains(minute.Identity);

    public LedgerMinute[] On(DateOnly date) => [.. _minutes.Where(minute => minute.Date == date)];

    /// <summary>The most signal that any sum of these minutes can have given to a date.</summary>
    public int MostSignalS(DateOnly date) => On(date).Sum(minute => minute.SignalS) + _elsewhereS.GetValueOrDefault(date);

    public void Add(LedgerMinute minute)
    {
        // On a failing card, release 0.1.0 stored one minute several times.
        if (!_held.Add(minute.Identity))
        {
            NoteElsewhere(minute);
            return;
        }

        _minutes.Add(minute);
        foreach (var side in Sites.Sides)
        {
            TakeBack(side, minute.Arm(side)?.NotWornBeforeS ?? 0, UseLetters.NotWorn);
            TakeBack(side, minute.Arm(side)?.TurnedBeforeS ?? 0, UseLetters.Undecided);
        }

        if (minute.Stamp.Unsure) return;
        var dated = _minutes.Count - 1;
        while (IsInRun(dated) && _minutes[dated - 1].Stamp.Unsure && TryDate(dated - 1)) dated--;
        UndoExcursion(dated);
    }

    public void Drop(Func<DateOnly, bool> isDone)
    {
        foreach (var minute in _minutes.Where(minute => isDone(minute.Date))) _held.Remove(minute.Identity);
        foreach (var date in _elsewhereS.Keys.Where(isDone)) _elsewhereS.Remove(date);
        _minutes.RemoveAll(minute => isDone(minute.Date));
        IsCutShort = false;
    }

    /// <summary>It comes straight after the one before it, in one run of the gateway.</summary>
    private bool IsInRun(int index) => index > 0 && _minutes[index].Follows(_minutes[index - 1]);

    /// <summary>
    /// As after a clock that was set within a run's first minute. A restart's rest has its other part beside it.
    /// </summary>
    private bool IsRestOfUnseenMinute(int index) => _minutes[index].RecordedStamp.Utc is { Second: > 0 } utc
        && !(index > 0 && (utc - _minutes[index - 1].RecordedStamp.Utc).TotalSeconds is > 0 and < 60);

    private double StepBeforeS(int index) => IsInRun(index) ? _minutes[index].StepAfterS(_minutes[index - 1]) : 0;

    private void TakeBack(Side side, int seconds, char letter)
    {
        var index = _minutes.Count - 1;
        for (; seconds > 0 && IsInRun(index); index--)
            seconds = Patterns.TakeBack(_minutes[index - 1].Pattern(side), seconds, letter);
        IsCutShort |= seconds > 0 && !_minutes[index].BeginsRun;
    }

    /// <summary>
    /// A clock that is stepped away and then back to where it would have been was wrong in between, however sure it seemed: two
    /// readings agree against it. A step alone says nothing of which side is right.
    /// </summary>
    private void UndoExcursion(int returned)
    {
        var backS = StepBeforeS(returned);
        if (Math.Abs(backS) < LeastStepS) return;
        var left = returned - 1;
        while (IsInRun(left) && Math.Abs(StepBeforeS(left)) < LeastStepS) left--;
        if (!IsInRun(left) || Math.Abs(StepBeforeS(left) + backS) >= LeastStepS) return;
        for (var index = returned - 1; index >= left && TryDate(index); index--) continue;
    }

    private bool TryDate(int index)
    {
        var minute = _minutes[index];
        if (!mayMove(minute))
        {
            IsCutShort = true;
            return false;
        }

        NoteElsewhere(minute);
        minute.EndAt(_minutes[index + 1].Stamp.Utc);
        return true;
    }

    private void NoteElsewhere(LedgerMinute minute) =>
        _elsewhereS[minute.Date] = _elsewhereS.GetValueOrDefault(minute.Date) + minute.SignalS;
}
