namespace Gateway.Messages;

/// <summary>A clinic's own model's estimate of how severely an arm is impaired, from the repetitions of one task.</summary>
public sealed record SeverityEstimate
{
    /// <summary>One of <see cref="SeverityClasses"/>.</summary>
    public required string Class { get; init; }

    /// <summary>The share of the model's classifiers that voted for it. This is not a probability.</summary>
    public required double Agreement { get; init; }

    /// <summary>How many repetitions it rests on.</summary>
    public required int Repetitions { get; init; }

    public required string ModelId { get; init; }

    /// <summary>The model's macro F1 on people that it was not fitted to; 1 is perfect.</summary>
    public required double MacroF1 { get; init; }

    /// <summary>The macro F1 of always answering with the commonest class.</summary>
    public required double BaselineMacroF1 { get; init; }

    /// <summary>The movement is unlike those that the model was fitted to, so its F1 does not apply.</summary>
    public required bool OutOfRange { get; init; }

    /// <summary>The model was fitted to simulated people, and says nothing about a real one.</summary>
    public required bool Simulated { get; init; }

    /// <summary>Reasons to doubt this estimate, for people: what is out of range, and what training warned of.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}

public static class SeverityClasses
{
    public const string Healthy = "healthy";

    /// <summary>A Fugl-Meyer score of 47 or more.</summary>
    public const string Mild = "mild";

    public const string ModerateOrSevere = "moderate-or-severe";

    /// <summary>Impaired to any degree, from a model that only tells stroke from healthy.</summary>
    public const string Stroke = "stroke";
}
