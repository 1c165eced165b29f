namespace Gateway.Messages;

/// <summary>A clinic's own model's estimate of the upper-limb Fugl-Meyer score, from a free-movement assessment.</summary>
public sealed record ImpairmentEstimate
{
    /// <summary>From 0 to 66.</summary>
    public required double FuglMeyer { get; init; }

    public required string ModelId { get; init; }

    /// <summary>The model's root mean square error on people that it was not fitted to.</summary>
    public required double RmsePoints { get; init; }

    /// <summary>Its mean absolute error on the same people.</summary>
    public required double MaePoints { get; init; }

    /// <summary>The movement or the estimate is unlike those that the model was fitted to, so its error does not apply.</summary>
    public required bool OutOfRange { get; init; }

    /// <summary>The model was fitted to simulated people, and says nothing about a real one.</summary>
    public required bool Simulated { get; init; }

    /// <summary>Reasons to doubt this estimate, for people: what is out of range, and what training warned of.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }
}
