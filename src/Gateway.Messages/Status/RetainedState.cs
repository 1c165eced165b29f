namespace Gateway.Messages;

/// <summary>What every retained payload has, beside the fields of its own type.</summary>
public sealed record RetainedState
{
    /// <summary>Whom it is about. A broker may still hold a former patient's. Release 0.1.0 leaves it out.</summary>
    public string? Patient { get; init; }
}
