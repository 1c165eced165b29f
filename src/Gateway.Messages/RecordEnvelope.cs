using System.Text.Json;
using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>The payload of <c>record/{kind}</c>, and one line of <c>records.jsonl</c>.</summary>
public sealed record RecordEnvelope
{
    /// <summary>The random id of the journal that <see cref="Seq"/> counts in.</summary>
    public required string Stream { get; init; }

    /// <summary>Counts from 1 without holes, so that a subscriber can drop duplicates and see gaps.</summary>
    public required long Seq { get; init; }

    /// <summary>One of <see cref="RecordKinds"/>. It gives the type of <see cref="Data"/>.</summary>
    public required string Kind { get; init; }

    public required string Patient { get; init; }

    /// <summary>UTC, at the start of what the record describes.</summary>
    public required DateTime Time { get; init; }

    /// <summary>The clock was not known to be right, or the recording holds no date. Left out when false.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool TimeUnsure { get; init; }

    /// <summary>The record describes a simulated person. Left out when false.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Simulated { get; init; }

    public required JsonElement Data { get; init; }
}

public static class RecordKinds
{
    public const string UseMinute = "use-minute";
    public const string UseDay = "use-day";
    public const string ElementsMinute = "elements-minute";
    public const string Repetition = "repetition";
    public const string Assessment = "assessment";
    public const string Alert = "alert";
}
