namespace Gateway.Messages;

/// <summary>
/// The payload of <c>command/receipt</c>: how far a clinic has stored a gateway's streams. It replaces the last receipt for each,
/// also with a lower number, as after the clinic is restored from a backup.
/// </summary>
public sealed record Receipt
{
    public const string Command = "receipt";

    public required string Transaction { get; init; }

    public required IReadOnlyList<StreamReceipt> Streams { get; init; }
}

/// <summary>How far a clinic has stored one stream.</summary>
public sealed record StreamReceipt
{
    public required string Stream { get; init; }

    /// <summary>Of the records that the gateway retains, the clinic lacks none up to this one.</summary>
    public required long ClinicSeq { get; init; }
}
