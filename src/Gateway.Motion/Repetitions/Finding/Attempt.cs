namespace Gateway.Motion.Repetitions.Finding;

/// <summary>One try at the task, as far as the path shows it.</summary>
/// <param name="Span">From its start to its end, or to the end of the path while it is under way.</param>
/// <param name="SizeM">How far it went along the task's axis.</param>
/// <param name="WayOutM">From its start to its furthest point.</param>
internal sealed record Attempt(Stretch Span, double SizeM, Vec3 WayOutM)
{
    /// <summary>Its size over this person's usual one.</summary>
    public required double Share { get; init; }

    /// <summary>The hand has stopped at the target of a reach, or is back from a round trip.</summary>
    public required bool HasStopped { get; init; }

    /// <summary>It stopped where the person's attempts do, so a halt is unlikely.</summary>
    public required bool HasArrived { get; init; }

    /// <summary>The way back from a reach, or the next attempt, has begun.</summary>
    public required bool IsFollowed { get; init; }

    /// <summary>What its shape shows to be wrong with it.</summary>
    public RepetitionFault? Fault { get; init; }

    /// <summary>One whose size and course do not matter.</summary>
    public static Attempt Failed(Stretch span, RepetitionFault fault) =>
        new(span, 0, default) { Share = 0, HasStopped = true, HasArrived = true, IsFollowed = false, Fault = fault };
}
