using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Assessments;

/// <summary>Where a task stands, in the terms of <see cref="AssessmentProgress"/>.</summary>
internal readonly record struct TaskStanding(
    string Step, int Repetitions = 0, int? SecondsLeft = null, string? InvalidReason = null, string? Reason = null);

/// <summary>The part of an assessment that depends on the kind of task.</summary>
internal interface ITaskInProgress
{
    TaskStanding Standing { get; }

    /// <summary>Rises whenever <see cref="Summarise"/> would say something new.</summary>
    int Revision { get; }

    /// <summary>It has what it wanted, or has waited long enough.</summary>
    bool IsOver { get; }

    void Update(Moment moment);

    /// <summary>No more moments will come.</summary>
    void Finish();

    /// <summary>Adds what it has measured so far, and whether that makes it completed or incomplete.</summary>
    Assessment Summarise(Assessment heading);
}
