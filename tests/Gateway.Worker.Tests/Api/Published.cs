using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace Gateway.Worker.Tests.Api;

/// <summary>Holds real messages to the files in <c>docs/api</c>, as someone who has only those files would.</summary>
internal static class Published
{
    private static readonly JsonElement Document =
        JsonElement.Parse(File.ReadAllText(Repository.PathOf("docs/api/asyncapi.json")));
    private static readonly ConcurrentDictionary<string, JsonSchema> Loaded = new();

    /// <summary>Each message must be documented in full, and each of the expected topics must be among them.</summary>
    public static void AssertFits(IEnumerable<Received> messages, params string[] expectedTopics)
    {
        HashSet<string> seen = [];
        foreach (var message in messages.Where(message => message.Payload.Length > 0))
        {
            var topic = message.Topic.Split('/', 4)[3];
            if (topic.Split('/') is [("sensor" or "wear") and var kind, _]) topic = kind + "/{site}";
            var channel = Document.GetProperty("channels").EnumerateObject()
                .Where(channel => channel.Value.At("address") == "rehab/v1/{gateway}/" + topic)
                .Select(channel => channel.Name).SingleOrDefault();
            Assert.True(channel is not null, $"{topic} is not in asyncapi.json");

            var binding = $"operations.{channel}.bindings.mqtt";
            Assert.Equal((topic, Document.At(binding + ".qos"), Document.At(binding + ".retain")),
                (topic, $"{message.Qos}", $"{message.Retained}"));
            Assert.True(Faults(channel, message.Json) is "", $"{topic}: {Faults(channel, message.Json)}\n{message.Payload}");
            seen.Add(topic);
        }

        Assert.Empty(expectedTopics.Except(seen));
    }

    /// <summary>What a channel's schema holds against a payload; empty if nothing.</summary>
    public static string Faults(string channel, JsonElement payload)
    {
        var schema = Loaded.GetOrAdd(channel, Load);
        if (schema.Evaluate(payload, new() { RequireFormatValidation = true }).IsValid) return "";
        var details = schema.Evaluate(payload, new() { OutputFormat = OutputFormat.List, RequireFormatValidation = true })
            .Details ?? [];
        return "It does not fit: " + string.Join("; ",
            details.SelectMany(detail => (detail.Errors ?? []).Select(error => $"{detail.InstanceLocation} {error.Value}")));
    }

    private static JsonSchema Load(string channel)
    {
        var file = Document.At($"channels.{channel}.messages.{channel}.payload.$ref");
        var schema = JsonNode.Parse(File.ReadAllText(Repository.PathOf("docs/api/" + file)))!;
        ForbidUnknownFields(schema);
        return JsonSchema.FromText(schema.ToJsonString());
    }

    /// <summary>The published schemas leave room for later fields. What is published today must all be in them.</summary>
    private static void ForbidUnknownFields(JsonNode? node)
    {
        if (node is not JsonObject schema) return;
        foreach (var (_, child) in schema) ForbidUnknownFields(child);
        if (schema.ContainsKey("type") && schema.ContainsKey("properties")) schema["additionalProperties"] = false;
    }
}
