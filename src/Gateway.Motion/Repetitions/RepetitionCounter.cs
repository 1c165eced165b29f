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

    /// <summary>A hand that has gone this far, or goes this fast, when the signal breaks has set out on a repetition.</summary>
    private const double SetOutM = 0.03, SetOutMps = 0.04;

    /// <summary>A drink that ends this far from where it began has lost its reach or its return.</summary>
    private const double AwayFromHomeM = 0.05;

    private readonly TaskSmoother _wrist = new();
    private readonly TrunkTracker _trunk = new();
    private readonly WristPath _path = new();
    private readonly IRepetitionFinder _finder = kind switch
    {
        RepetitionKind.Drink => new DrinkFinder(),
        RepetitionKind.Reach => new ReachFinder(),
        _ => new OutAndBackFinder(),
    };

    private long _pathFromTick, _lookedAtTick;

    /// <summary>The last break fell in a movement, so the stillness after it may be a hesitation and no start pose.</summary>
    private bool _wasCutShort;

    private SignalBreak? _break;
    private long? _firstTick;
    private int _bridgedTicks;

    /// <summary>The arm has been still since the start or the last break, so that a repetition can be measured.</summary>
    public bool HasStartPose => _wrist.IsTracking;

    public bool AwaitsReturn => _finder.AwaitsReturn;

    /// <summary>Takes one tick. A sample is null when that site has none with a gyroscope.</summary>
    public void Update(long tick, in ImuSample? wrist, in ImuSample? sternum)
    {
        if (sternum is { } trunkSample) _trunk.Add(tick, trunkSample);
        else _trunk.Break();

        // A fault moves the ends of the repetition that it falls in, so the path must stop at it, not be judged afterwards.
        _firstTick ??= tick;
        _bridgedTicks = wrist is { IsBridged: true } ? _bridgedTicks + 1 : 0;
        if (wrist is not { IsSaturated: false } sample || _bridgedTicks > SignalCheck.LongestBridgeTicks)
        {
            if (wrist is { } spoilt) _break?.Add(spoilt);
            Break(wrist is { IsSaturated: true } ? RepetitionFault.Saturation : RepetitionFault.Gap);
            return;
        }

        var hadStartPose = HasStartPose;
        var hasAdvanced = _wrist.Add(tick, sample);
        _break?.Add(sample);
        if (!hadStartPose && HasStartPose) BeginPath();
        if (hasAdvanced && _wrist.HasStrayed) EndPath(RepetitionFault.Drift);
        else if (hasAdvanced && _wrist.LastTick >= _lookedAtTick + LookEveryTicks) Look();
    }

    /// <summary>No more samples will come. A repetition that was under way is given as invalid.</summary>
    public void Finish()
    {
        _trunk.Break();
        Break(RepetitionFault.NoRest);
    }

    private void Break(RepetitionFault cause)
    {
        var hadStartPose = HasStartPose;
        _wrist.Break();
        if (hadStartPose) EndPath(cause);
    }

    private void EndPath(RepetitionFault cause)
    {
        var isUnderWay = Look(cause) || (cause != RepetitionFault.NoRest && !AwaitsReturn && HasSetOut());
        if (isUnderWay) GiveUp(cause);
        _break = new(_wrist.LastTick, _wrist.Orientation, isUnderWay || AwaitsReturn, cause);
    }

    private bool HasSetOut() => _path.SpanM(_path.Whole) > SetOutM || _path.PaceMps[^1] > SetOutMps;

    private void BeginPath()
    {
        if (_break is { } signalBreak)
        {
            var isMissed = signalBreak.HidesRepetition(_wrist.Orientation);
            if (isMissed) counted(new(signalBreak.Tick, Math.Max(signalBreak.Tick, _wrist.FirstTick), signalBreak.Cause));
            (_wasCutShort, _break) = (isMissed || signalBreak.WasMoving, null);
        }

        // Stillness that follows movement, not the very start, may be that of a hand at its target.
        if (_wrist.FirstTick > _firstTick + Pauses.BreakTicks / 2) _finder.Resume(_wrist.Orientation.Rotate(Vec3.UnitX));

        (_pathFromTick, _lookedAtTick) = (_wrist.FirstTick, _wrist.LastTick);
        _path.Read(_wrist, _pathFromTick);
        _path.NoteTremor(_path.Whole);
    }

    /// <summary>Gives every repetition that the path now holds. True if another is under way.</summary>
    /// <param name="endedBy">Why the path ends here, if it does.</param>
    private bool Look(RepetitionFault? endedBy = null)
    {
        _lookedAtTick = _wrist.LastTick;
        while (true)
        {
            _path.Read(_wrist, _pathFromTick);
            var finding = _finder.Find(_path);
            if (finding.Repetition is { } repetition && !IsRemnant(repetition)) counted(Measure(repetition, endedBy));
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

    /// <summary>A long stop at the glass cuts a drink there. Measured so, a hesitant arm would seem quick and smooth.</summary>
    private bool IsPartOfADrink(Stretch drink) => _path.DistanceM(drink.First, drink.Last) > AwayFromHomeM
        && DrinkPhases.Of(_path, drink) is { Lifted: null, PutDown: not null } or { Lifted: not null, PutDown: null };

    private CountedRepetition Measure(Stretch repetition, RepetitionFault? endedBy)
    {
        var (firstTick, lastTick) = (_path.FirstTick + repetition.First, _path.FirstTick + repetition.Last);
        var fault = SignalCheck.FaultIn(_wrist, firstTick, lastTick);
        if (_path.SpanM(repetition) > ArmSpanM) fault ??= RepetitionFault.Drift;

        // Without a pause before the signal ends, there is no telling that the movement had ended.
        var leastPauseTicks = endedBy == RepetitionFault.NoRest ? Pauses.BreakTicks / 2 : Pauses.BreakTicks;
        if (_path.Count - repetition.Last < leastPauseTicks) fault ??= endedBy;
        if (kind == RepetitionKind.Drink && fault is null && IsPartOfADrink(repetition)) fault = RepetitionFault.Partial;
        return fault is not null
            ? new(firstTick, lastTick, fault)
            : new(firstTick, lastTick, null, WristMeasures.Of(_path, repetition, kind == RepetitionKind.Drink),
                _trunk.DisplacementM(firstTick, lastTick));
    }
}
