namespace Gateway.Messages;

/// <summary>The retained payload of <c>assessment/ladder</c>: tasks from easy to hard, for one arm or for a group.</summary>
public sealed record TaskLadder
{
    /// <summary>The id of the healthy reference; null when none is installed, and then there are no rungs.</summary>
    public string? Reference { get; init; }

    /// <summary>The reference was built from simulated people.</summary>
    public bool Simulated { get; init; }

    /// <summary>The arm; null for a group, and before any task has been tried.</summary>
    public string? Side { get; init; }

    /// <summary>Easiest first. Tasks that have not been tried are left out.</summary>
    public required IReadOnlyList<LadderRung> Rungs { get; init; }

    /// <summary>The id of the task to do next; null when there is none to suggest.</summary>
    public string? NextTask { get; init; }
}

public sealed record LadderRung
{
    public required string Task { get; init; }

    /// <summary>One of <see cref="RungStates"/>.</summary>
    public required string State { get; init; }

    /// <summary>From the healthy centre, as the root mean square of z-scores. Null when not completed or unranked.</summary>
    public double? Distance { get; init; }

    /// <summary>The distance that 95 % of healthy people are expected to stay within, on the same measures.</summary>
    public double? HealthyWithin { get; init; }

    /// <summary>How many measures the distance rests on.</summary>
    public int Measures { get; init; }

    /// <summary>UTC, of the latest assessment that it rests on.</summary>
    public required DateTime Time { get; init; }

    /// <summary>For a group: the people who tried the task.</summary>
    public int? People { get; init; }

    /// <summary>For a group: those of them who did not complete it.</summary>
    public int? NotCompleted { get; init; }
}

public static class RungStates
{
    /// <summary>Done as healthy people do it.</summary>
    public const string Mastered = "mastered";

    /// <summary>Completed, and outside the healthy range.</summary>
    public const string Practise = "practise";

    /// <summary>Completed, but the reference has nothing to compare it with.</summary>
    public const string Unranked = "unranked";

    public const string NotCompleted = "not-completed";
}
