namespace Gateway.Messages;

/// <summary>The data of an <c>alert</c> record: something that a person should see to.</summary>
public sealed record Alert
{
    /// <summary>A stable name for programs, such as <c>sensor-unworn</c>.</summary>
    public required string Code { get; init; }

    /// <summary>What happened and what to do, for people.</summary>
    public required string Message { get; init; }

    /// <summary>The sensor concerned; null when it is the gateway or the patient.</summary>
    public string? Site { get; init; }
}
