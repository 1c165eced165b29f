using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Repetitions;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Assessments;

/// <summary>Counts a task's repetitions, and records each as it ends.</summary>
internal sealed class RepeatedTask : ITaskInProgress
{
    /// <summary>A guided task is over when no repetition has come for this long.</summary>
    private const int PatienceTicks = 120 * Grid.RateHz;

    /// <summary>So many invalid repetitions in a row point to the sensor, and more tries would only tire the patient.</summary>
    private const int MostInvalidInARow = 5;

    /// <summary>Later repetitions of a recording get their own records, and are left out of its summary.</summary>
    private const int MostSummarised = 500;

    private readonly AssessmentScope _scope;
    private readonly RepetitionCounter _counter;
    private readonly List<Repetition> _valid = [];
    private int _count, _validCount, _invalidInARow, _waitedTicks;
    private string? _invalidReason;

    public RepeatedTask(AssessmentScope scope)
    {
        _scope = scope;
        var kind = scope.Plan.Task.Movement switch
        {
            TaskMovements.Drink => RepetitionKind.Drink,
            TaskMovements.Reach => RepetitionKind.Reach,
            _ => RepetitionKind.OutAndBack,
        };
        _counter = new(kind, Record);
    }

    public TaskStanding Standing => new(Step, _validCount, InvalidReason: _invalidReason);

    public bool IsOver =>
        _scope.Plan.IsGuided && (HasEnough || _waitedTicks >= PatienceTicks || _invalidInARow >= MostInvalidInARow);

    private bool HasEnough => _validCount >= (_scope.Plan.Task.Repetitions ?? 1);

    private string Step =>
        !_counter.HasStartPose ? AssessmentSteps.HoldStill
        : _counter.AwaitsReturn ? AssessmentSteps.Return
        : AssessmentSteps.Move;

    public void Update(Moment moment)
    {
        _waitedTicks++;
        _counter.Update(moment.Tick, _scope.Sensors.Wrist, _scope.Sensors[Site.Sternum]);
    }

    public void Finish() => _counter.Finish();

    public Assessment Summarise(Assessment heading) => heading with
    {
        Outcome = HasEnough ? AssessmentOutcomes.Completed : AssessmentOutcomes.Incomplete,
        Repetitions = _count,
        ValidRepetitions = _validCount,
        Measures = RepetitionSummary.MeasuresOf(_valid),
        SpeedProfileMps = RepetitionSummary.MeanProfileMps(_valid),
        Severity = _scope.IsScoredArm ? _scope.Models.Severity?.Estimate(_valid) : null,
        MissingSites = _valid.Count == 0
            ? heading.MissingSites
            : [.. _valid.SelectMany(repetition => repetition.MissingSites!).Distinct()],
    };

    private void Record(CountedRepetition counted)
    {
        if (_scope.Plan.IsGuided && HasEnough) return;
        var repetition = RepetitionRecords.Describe(counted, ++_count, _scope);
        var stamp = _scope.Context.Timeline.StampAt(Grid.TimeS(counted.FirstTick));
        _scope.Context.Results.Record(RecordKinds.Repetition, stamp, repetition, AssessmentJson.Default.Repetition);

        (_waitedTicks, _invalidReason) = (0, repetition.InvalidReason);
        _invalidInARow = repetition.Valid ? 0 : _invalidInARow + 1;
        if (repetition.Valid && ++_validCount <= MostSummarised) _valid.Add(repetition);
    }
}
