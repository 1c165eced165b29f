namespace Gateway.Messages;

/// <summary>Topic names. All but <see cref="Root"/> and <see cref="For"/> are relative to one gateway's prefix.</summary>
public static class Topics
{
    public const string Root = "rehab/v1";

    public const string Status = "status";
    public const string Health = "health";
    public const string LiveUse = "live/use";
    public const string LiveElements = "live/elements";
    public const string LivePose = "live/pose";
    public const string Response = "response";

    public static string Sensor(string site) => "sensor/" + site;

    public static string Record(string kind) => "record/" + kind;

    public static string Command(string name) => "command/" + name;

    /// <summary>The whole topic, such as <c>rehab/v1/home-0042/live/use</c>.</summary>
    public static string For(string gatewayId, string topic) => $"{Root}/{gatewayId}/{topic}";

    /// <summary>Splits a whole topic into the gateway's id and the rest. False if it is not one of ours.</summary>
    public static bool TrySplit(string wholeTopic, out string gatewayId, out string topic)
    {
        var levels = wholeTopic.StartsWith(Root + "/", StringComparison.Ordinal) ? wholeTopic.Split('/', 4) : [];
        (gatewayId, topic) = levels.Length == 4 ? (levels[2], levels[3]) : ("", "");
        return Ids.IsValid(gatewayId);
    }
}
