using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>The payload of <c>response</c>: the outcome of one command.</summary>
public sealed record CommandResponse
{
    /// <summary>The caller's own id for the request; null if the request had none that could be read.</summary>
    public required string? Transaction { get; init; }

    public required string Command { get; init; }

    public required bool Ok { get; init; }

    /// <summary>Why the command was refused, and what to do.</summary>
    public string? Error { get; init; }

    /// <summary>The refusal is a passing one, so the same command may succeed later. Left out when false.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool TryAgain { get; init; }

    /// <summary>Whatever the command returns.</summary>
    public JsonElement? Result { get; init; }
}
