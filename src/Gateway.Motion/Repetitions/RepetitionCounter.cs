namespace Gateway.Motion.Repetitions;

internal enum RepetitionKind
{
    Drink,
    Reach,
    OutAndBack,
}

/// <summary>One repetition. It has measures or a fault, never both.</summary>
internal sealed record CountedRepetition(
    long FirstTick, long LastTick, RepetitionFault? Fault, WristMeasures? Wrist = null, double? TrunkDisplacementM = null);

/// <summary>Finds and measures repetitions as the samples come, in memory that does not grow.</summary>
internal sealed class RepetitionCounter(RepetitionKind kind, Action<CountedRepetition> counted)
{
    private const int LongestTicks = 60 * Grid.RateHz, LookEveryTicks = 20;

    /// <summary>A hand that is held out for this long has been put down somewhere else.</summary>
    private const int LongestHoldTicks = 15 * Grid.RateHz;

    /// <summary>No seated person's wrist gets further than this from where it started.</summary>
    private const double ArmSpanM = 1.3;

    /// <summary>A forearm that turns this far while it cannot be followed has done more than fidget.</summary>
    private const double MissedTurnRad = 0.25;

    /// <summary>A hand that has gone this far, or goes this fast, when the signal breaks has set out on a repetition.</summary>
    private const double SetOutM = 0.03, SetOutMps = 0.04;

    private readonly VelocitySmoother _wrist = new();
    private readonly TrunkTracker _trunk = new();
    private readonly WristPath _path = new();
    private readonly IRepetitionFinder _finder = kind switch
    {
        RepetitionKind.Drink => new DrinkFinder(),
        RepetitionKind.Reach => new ReachFinder(),
        _ => new OutAndBackFinder(),
    };

    private long _pathFromTick, _lookedAtTick;

    /// <summary>The last break fell in a repetition, so the stillness after it may be a hesitation and no start pose.</summary>
    private bool _wasCutShort;

    /// <summary>Set from a break until the next start pose, unless the movement across it is already accounted for.</summary>
    private (long Tick, double TurnRad)? _unfollowed;

    /// <summary>The arm has been still since the start or the last break, so that a repetition can be measured.</summary>
    public bool HasStartPose => _wrist.IsTracking;

    public bool AwaitsReturn => _finder.AwaitsReturn;

    /// <summary>Takes one tick. A sample is null when that site has none with a gyroscope.</summary>
    public void Update(long tick, in ImuSample? wrist, in ImuSample? sternum)
    {
        if (sternum is { } trunkSample) _trunk.Add(tick, trunkSample);
        else _trunk.Break();

        if (wrist is not { } sample)
        {
            Break(RepetitionFault.Gap);
            return;
        }

        var hadStartPose = HasStartPose;
        var hasAdvanced = _wrist.Add(tick, sample);
        if (!hadStartPose) AwaitStartPose(sample);
        if (hasAdvanced && _wrist.HasStrayed) EndPath(RepetitionFault.Drift);
        else if (hasAdvanced && _wrist.LastTick >= _lookedAtTick + LookEveryTicks) Look();
    }

    /// <summary>No more samples will come. A repetition that was under way is given as invalid.</summary>
    public void Finish()
    {
        _trunk.Break();
        Break(RepetitionFault.NoRest);
    }

    private void Break(RepetitionFault fault)
    {
        var hadStartPose = HasStartPose;
        _wrist.Break();
        if (hadStartPose) EndPath(fault);
    }

    private void EndPath(RepetitionFault fault)
    {
        var isUnderWay = Look() || (fault != RepetitionFault.NoRest && !AwaitsReturn && HasSetOut());
        if (isUnderWay) GiveUp(fault);
        _wasCutShort = isUnderWay;
        _unfollowed = isUnderWay || AwaitsReturn ? null : (_wrist.LastTick, 0);
        _finder.LosePlace();
    }

    private bool HasSetOut() => _path.SpanM(_path.Whole) > SetOutM || _path.PaceMps[^1] > SetOutMps;

    private void AwaitStartPose(in ImuSample sample)
    {
        if (_unfollowed is var (since, turnRad))
        {
            var rateRadps = sample.AngularRateRadps.Length;
            _unfollowed = (since, turnRad + (rateRadps > 0.3 ? rateRadps * Grid.StepS : 0));
            _wasCutShort = turnRad > MissedTurnRad;
            if (HasStartPose && _wasCutShort) counted(new(since, Math.Max(since, _wrist.FirstTick), RepetitionFault.Gap));
        }

        if (!HasStartPose) return;
        (_pathFromTick, _lookedAtTick, _unfollowed) = (_wrist.FirstTick, _wrist.LastTick, null);
        _path.Read(_wrist, _pathFromTick);
        _path.NoteTremor(_path.Whole);
    }

    /// <summary>Gives every repetition that the path now holds. True if another is under way.</summary>
    private bool Look()
    {
        _lookedAtTick = _wrist.LastTick;
        while (true)
        {
            _path.Read(_wrist, _pathFromTick);
            var finding = _finder.Find(_path);
            if (finding.Repetition is { } repetition && !IsRemnant(repetition)) counted(Measure(repetition));
            if (finding.DoneWith == 0)
            {
                Shorten(finding.Pending);
                return finding.Pending == Pending.Repetition;
            }

            _pathFromTick += finding.DoneWith;
        }
    }

    private bool IsRemnant(Stretch repetition) =>
        _wasCutShort && _path.FirstTick + repetition.First < _wrist.FirstTick + Pauses.RestTicks;

    /// <summary>Drops the part of the path that no repetition can reach back to.</summary>
    private void Shorten(Pending pending)
    {
        if (_path.NextRest(0, pending == Pending.Nothing ? Pauses.RestTicks : LongestHoldTicks) is { } rest)
        {
            _path.NoteTremor(rest);
            _pathFromTick += rest.Last - Pauses.BreakTicks;
        }
        else if (_path.Count > LongestTicks && !_path.IsFinal)
        {
            if (pending == Pending.Repetition) GiveUp(RepetitionFault.NoRest);
            _pathFromTick += pending == Pending.Nothing ? _path.Count / 2 : _path.Count - 1;
        }
    }

    private void GiveUp(RepetitionFault fault)
    {
        var start = Pauses.StartOf(_path, _path.Fastest(_path.Whole), _path.ThresholdMps(_path.Whole));
        counted(new(_path.FirstTick + start, _wrist.LastTick, fault));
    }

    private CountedRepetition Measure(Stretch repetition)
    {
        var (firstTick, lastTick) = (_path.FirstTick + repetition.First, _path.FirstTick + repetition.Last);
        var fault = SignalCheck.FaultIn(_wrist, firstTick, lastTick);
        if (_path.SpanM(repetition) > ArmSpanM) fault ??= RepetitionFault.Drift;

        // Without half a second of quiet before the signal ends, there is no telling that the movement had ended.
        if (_path.IsFinal && _path.Count - repetition.Last < Pauses.BreakTicks / 2) fault ??= RepetitionFault.NoRest;
        return fault is not null
            ? new(firstTick, lastTick, fault)
            : new(firstTick, lastTick, null, WristMeasures.Of(_path, repetition, kind == RepetitionKind.Drink),
                _trunk.DisplacementM(firstTick, lastTick));
    }
}
