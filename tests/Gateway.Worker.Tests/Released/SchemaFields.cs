using System.Text.Json.Nodes;
using Gateway.Worker.Tests.Api;

namespace Gateway.Worker.Tests.Released;

/// <param name="Path">Such as <c>.data.hours.hour</c>. Lists and dictionaries add no level to it.</param>
/// <param name="Type">Its JSON type without null, and that of its entries.</param>
/// <param name="IsRequired">Its object must have it.</param>
internal sealed record SchemaField(string Path, string Type, bool IsRequired);

/// <summary>Lists the fields of a payload's JSON Schema.</summary>
internal static class SchemaFields
{
    /// <summary>From today's types. Empty if there is no such channel.</summary>
    public static List<SchemaField> OfChannel(string name) =>
        [.. ApiDocument.Channels.Where(channel => channel.Name == name).SelectMany(channel => Of(Schemas.For(channel)))];

    public static List<SchemaField> Of(JsonNode schema) => [.. Below(schema, "")];

    private static IEnumerable<SchemaField> Below(JsonNode? node, string path)
    {
        if (Resolve(node) is not { } schema) return [];
        var required = schema["required"]?.AsArray().GetValues<string>() ?? [];
        return (schema["properties"]?.AsObject() ?? [])
            .SelectMany(field => Below(field.Value, $"{path}.{field.Key}")
                .Prepend(new($"{path}.{field.Key}", TypeOf(field.Value), required.Contains(field.Key))))
            .Concat(Below(Entry(schema), path));
    }

    private static string TypeOf(JsonNode? node)
    {
        if (Resolve(node) is not { } schema) return "any";
        var type = schema["type"] is JsonArray types
            ? string.Join('|', types.GetValues<string>().Where(type => type != "null"))
            : (string?)schema["type"] ?? "any";
        return Entry(schema) is { } entry ? $"{type} of {TypeOf(entry)}" : type;
    }

    private static JsonNode? Entry(JsonObject schema) => schema["items"] ?? schema["additionalProperties"];

    private static JsonObject? Resolve(JsonNode? node) => node is JsonObject schema && (string?)schema["$ref"] is { } pointer
        ? pointer.Split('/').Skip(1).Aggregate(node.Root, (parent, name) => parent[name]!).AsObject()
        : node as JsonObject;
}
