namespace Gateway.Messages;

/// <summary>
/// The payload of <c>command/resend</c>. The response's result is the <see cref="StreamRange"/> that will come.
/// </summary>
public sealed record ResendRequest
{
    public const string Command = "resend";

    public required string Transaction { get; init; }

    public required long FromSeq { get; init; }

    /// <summary>Inclusive. It may lie beyond the newest record.</summary>
    public required long ToSeq { get; init; }

    /// <summary>Null means the stream that new records join.</summary>
    public string? Stream { get; init; }
}

/// <summary>Records of one stream, both ends included.</summary>
public sealed record StreamRange(string Stream, long FirstSeq, long LastSeq);
