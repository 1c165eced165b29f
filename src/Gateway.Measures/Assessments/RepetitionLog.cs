using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Repetitions;
using Gateway.Pipeline.Results;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.Assessments;

/// <summary>
/// One assessment's repetition records. Those that have ended and still wait for others to be judged by are drafts, so that a
/// power cut loses none.
/// </summary>
internal sealed class RepetitionLog(AssessmentScope scope, OtherArmWatch otherArm)
{
    /// <summary>Later repetitions of a recording get their own records, and are left out of its summary.</summary>
    private const int MostSummarised = 500;

    private readonly List<Repetition> _valid = [];
    private readonly Dictionary<string, int> _faults = [];
    private readonly List<(Stamp Stamp, Repetition Repetition)> _drafts = [];

    public int Count { get; private set; }

    public int ValidCount { get; private set; }

    public int InvalidInARow { get; private set; }

    /// <summary>Rises with each change of the records or drafts.</summary>
    public int Revision { get; private set; }

    /// <summary>A record has taken the drafts back, and any that still stand are to be made again.</summary>
    public bool LacksDrafts { get; private set; }

    /// <summary>Null if the latest record is valid.</summary>
    public string? LatestFault { get; private set; }

    /// <summary>In order; null for a valid one.</summary>
    public IEnumerable<string?> DraftedFaults => _drafts.Select(draft => draft.Repetition.InvalidReason);

    public string? CommonestFault => _faults.Count == 0 ? null : _faults.MaxBy(fault => fault.Value).Key;

    private int MostValid => scope.Plan.IsGuided ? scope.Plan.Task.Repetitions ?? 1 : int.MaxValue;

    public void Record(CountedRepetition counted)
    {
        if (ValidCount >= MostValid) return;
        Draft([]);
        var (stamp, repetition) = Describe(counted, ++Count);
        scope.Context.Results.Record(RecordKinds.Repetition, stamp, repetition, AssessmentJson.Default.Repetition);

        (LatestFault, InvalidInARow, LacksDrafts) = (repetition.InvalidReason, repetition.Valid ? 0 : InvalidInARow + 1, true);
        if (repetition.InvalidReason is { } fault) _faults[fault] = _faults.GetValueOrDefault(fault) + 1;
        else if (++ValidCount <= MostSummarised) _valid.Add(repetition);
    }

    /// <summary>Replaces all drafts. Their starts may move, so a record's stamp does not find its draft.</summary>
    public void Draft(List<CountedRepetition> ended)
    {
        foreach (var (stamp, _) in _drafts) scope.Context.Results.WithdrawDraft(RecordKinds.Repetition, stamp);
        _drafts.Clear();
        _drafts.AddRange(ended.Select((counted, index) => Describe(counted, Count + index + 1)));
        foreach (var (stamp, repetition) in _drafts)
            scope.Context.Results.Draft(RecordKinds.Repetition, stamp, repetition, AssessmentJson.Default.Repetition);
        (Revision, LacksDrafts) = (Revision + 1, false);
    }

    /// <summary>Over the records and the drafts.</summary>
    public Assessment Summarise(Assessment heading)
    {
        List<Repetition> valid = [.. _valid, .. _drafts.Select(draft => draft.Repetition).Where(each => each.Valid)];
        return heading with
        {
            Repetitions = Count + _drafts.Count,
            ValidRepetitions = ValidCount + valid.Count - _valid.Count,
            OtherArmRepetitions =
                valid.Exists(each => each.OtherArmMoved is not null) ? valid.Count(each => each.OtherArmMoved == true) : null,
            Measures = RepetitionSummary.MeasuresOf(valid),
            SpeedProfileMps = RepetitionSummary.MeanProfileMps(valid),
            Severity =
                scope.IsScoredArm ? scope.Models.Severity?.Estimate(valid.FindAll(each => each.OtherArmMoved != true)) : null,
            MissingSites = valid.Count == 0 ? heading.MissingSites : [.. valid.SelectMany(each => each.MissingSites!).Distinct()],
        };
    }

    private (Stamp, Repetition) Describe(CountedRepetition counted, int number) => (
        scope.Context.Timeline.StampAt(Grid.TimeS(counted.FirstTick)),
        RepetitionRecords.Describe(counted, number, scope, otherArm.Between(counted.FirstTick, counted.LastTick)));
}
