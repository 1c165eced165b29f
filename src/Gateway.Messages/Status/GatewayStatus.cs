using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>The retained payload of <c>status</c>, and the will that the broker publishes for a gateway that vanishes.</summary>
public sealed record GatewayStatus
{
    /// <summary>One of <see cref="GatewayStates"/>.</summary>
    public required string State { get; init; }

    /// <summary>When the state began. Null in the will, which is written before anyone knows.</summary>
    public DateTime? Time { get; init; }

    public string? Patient { get; init; }

    /// <summary>The gateway measures a simulated person. Left out when false.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Simulated { get; init; }

    /// <summary>The version of the gateway's software.</summary>
    public string? Version { get; init; }
}

public static class GatewayStates
{
    public const string Online = "online";

    /// <summary>It was stopped, and said so.</summary>
    public const string Offline = "offline";

    /// <summary>It crashed, or lost its power or its link.</summary>
    public const string Lost = "lost";
}
