using System.Runtime.InteropServices;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Assessments;

/// <summary>Collects free movement for a set time, and measures it at the end.</summary>
internal sealed class FreeTask(AssessmentScope scope) : ITaskInProgress
{
    /// <summary>The start pose is held for this long into the samples, so that they can be analysed again on their own.</summary>
    private const int PoseTicks = Grid.RateHz;

    /// <summary>Of a longer recording, only the beginning is measured.</summary>
    private const int MostTicks = 300 * Grid.RateHz;

    private readonly int _ticks = scope.Plan.Task.DurationS is { } durationS ? PoseTicks + Grid.Ticks(durationS) : MostTicks;
    private readonly bool _hasSternum = scope.Context.Sites.Contains(Site.Sternum);
    private readonly List<SiteReading> _wrist = [], _sternum = [];
    private FreeMovement? _movement;

    public TaskStanding Standing => _wrist.Count < PoseTicks
        ? new(AssessmentSteps.HoldStill)
        : new(AssessmentSteps.MoveFreely, SecondsLeft: (int)Math.Ceiling(Grid.TimeS(_ticks - _wrist.Count)));

    public int Revision => 0;

    public bool IsOver => _wrist.Count >= _ticks;

    public void Update(Moment moment)
    {
        _wrist.Add(moment[scope.Plan.Side.Wrist()]);
        if (_hasSternum) _sternum.Add(moment[Site.Sternum]);
    }

    /// <summary>A guided task that was cut short is not measured, since its features depend on how long it ran.</summary>
    public void Finish()
    {
        if (scope.Plan.IsGuided && !IsOver) return;
        _movement = FreeMovementAnalysis.Measure(
            CollectionsMarshal.AsSpan(_wrist),
            CollectionsMarshal.AsSpan(_sternum),
            scope.Joints.WristToSternumRad(scope.Plan.Side));
    }

    public Assessment Summarise(Assessment heading) => heading with
    {
        Outcome = _movement is { MovedEnough: true } ? AssessmentOutcomes.Completed : AssessmentOutcomes.Incomplete,
        FreeMovement = _movement,
        Impairment = _movement is not null && scope.IsScoredArm ? scope.Models.Impairment?.Estimate(_movement) : null,
    };
}
