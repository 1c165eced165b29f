using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;
using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Storage;

/// <summary>
/// Remembers which retained topics were published for each patient. A broker keeps them for good, so a former patient's
/// would otherwise pass for the present one's. It also remembers the gateway id that they were published under.
/// </summary>
internal sealed partial class RetainedTopics(JournalSupervisor journal, string gatewayId, string patientId)
{
    public const string KeptName = "retained-topics";

    private const string Former = "name = $1 AND patient != $2";

    /// <summary>The gateway's id belongs to no patient, so it is kept under an id that none can have.</summary>
    private const string Nobody = "#", GatewayName = "retained-under";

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

    /// <summary>This gateway's topics, if the broker holds them under another id than the present one.</summary>
    public (string GatewayId, List<string> Topics)? UnderFormerId()
    {
        var former = journal.Use(open => open.Kept(Nobody, GatewayName) is { } kept
            ? JsonSerializer.Deserialize(kept, Json.Default.KeptGateway)!.Id
            : open.Streams.Select(stream => stream.Owner.Gateway).LastOrDefault(id => id is not null && id != gatewayId));
        return former is null || former == gatewayId
            ? null
            : (former, [.. OfPresentPatient().Union(OfFormerPatients()).Append(Topics.Status)]);
    }

    public void NotePresentId() => journal.Do(open =>
    {
        var present = JsonSerializer.SerializeToUtf8Bytes(new KeptGateway(Version: 1, gatewayId), Json.Default.KeptGateway);
        if (open.Kept(Nobody, GatewayName)?.SequenceEqual(present) != true) open.Keep(Nobody, GatewayName, present);
    });

    private static string[] Parse(byte[]? json) =>
        json is null ? [] : JsonSerializer.Deserialize(json, Json.Default.StringArray)!;

    private sealed record KeptGateway(int Version, string Id);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
    [JsonSerializable(typeof(KeptGateway))]
    [JsonSerializable(typeof(string[]))]
    private sealed partial class Json : JsonSerializerContext;
}
