using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Storage;

/// <summary>
/// Remembers which retained topics were published for each patient. A broker keeps them for good, so a former patient's
/// would otherwise pass for the present one's.
/// </summary>
internal sealed partial class RetainedTopics(JournalSupervisor journal, string patientId)
{
    public const string KeptName = "retained-topics";

    private const string Former = "name = $1 AND patient != $2";

    private readonly HashSet<string> _present = [.. Parse(journal.Use(open => open.Kept(patientId, KeptName)))];

    /// <summary>Quick, and never waits for the disk.</summary>
    public void Note(string topic)
    {
        lock (_present)
        {
            if (_present.Add(topic)) journal.Keep(KeptName, _present.ToArray(), Json.Default.StringArray);
        }
    }

    /// <summary>This run's topics, and those of the present patient's earlier runs.</summary>
    public List<string> OfPresentPatient()
    {
        lock (_present) return [.. _present];
    }

    public void Forget(string topic)
    {
        lock (_present)
        {
            if (_present.Remove(topic)) journal.Keep(KeptName, _present.ToArray(), Json.Default.StringArray);
        }
    }

    public List<string> OfFormerPatients() => journal.Use(open => open.File
        .Rows($"SELECT checksum, value FROM kept WHERE {Former}", row => Packing.Unpack(row, 0), KeptName, patientId)
        .SelectMany(Parse).Distinct().ToList()) ?? [];

    public void ForgetFormerPatients() =>
        journal.Use(open => open.File.Run($"DELETE FROM kept WHERE {Former}", KeptName, patientId));

    private static string[] Parse(byte[]? json) =>
        json is null ? [] : JsonSerializer.Deserialize(json, Json.Default.StringArray)!;

    [JsonSerializable(typeof(string[]))]
    private sealed partial class Json : JsonSerializerContext;
}
