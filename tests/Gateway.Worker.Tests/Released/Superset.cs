using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

/// <summary>Compares today's JSON with a release's. Objects may gain fields and lists of objects may gain entries.</summary>
internal static class Superset
{
    /// <param name="what">Names the JSON in a failure.</param>
    /// <param name="released">What must all be there.</param>
    /// <param name="today">What is there.</param>
    /// <param name="changing">The ends of dotted paths whose fields must be there, with any value.</param>
    public static void Holds(string what, JsonNode? released, JsonNode? today, params string[] changing)
    {
        var losses = Losses(released, today, changing);
        Assert.True(losses.Count == 0, $"{what} is not as it was released:\n{string.Join('\n', losses.Take(20))}");
    }

    public static void Holds(string what, JsonNode? released, JsonElement today, params string[] changing) =>
        Holds(what, released, JsonNode.Parse(today.GetRawText()), changing);

    public static List<string> Losses(JsonNode? released, JsonNode? today, string[] changing, string path = "") =>
        (released, today) switch
        {
            _ when changing.Any(end => path.EndsWith("." + end, StringComparison.Ordinal)) => [],
            (JsonObject old, JsonObject now) =>
            [
                .. old.SelectMany(field => now.TryGetPropertyValue(field.Key, out var value)
                    ? Losses(field.Value, value, changing, $"{path}.{field.Key}")
                    : [$"{path}.{field.Key} is gone"]),
            ],
            (JsonArray old, JsonArray now) when old.All(entry => entry is JsonObject) => LostEntries(old, now, changing, path),
            _ when JsonNode.DeepEquals(released, today) => [],
            _ => [$"{path} was {released?.ToJsonString() ?? "null"} and is {today?.ToJsonString() ?? "null"}"],
        };

    /// <summary>Each released entry needs one of its own, in order. One that has none is compared with the closest.</summary>
    private static List<string> LostEntries(JsonArray released, JsonArray today, string[] changing, string path)
    {
        var next = 0;
        foreach (var (index, entry) in released.Index())
        {
            List<string>? closest = null;
            while (closest is not [] && next < today.Count)
            {
                var losses = Losses(entry, today[next++], changing, path);
                if (closest is null || losses.Count < closest.Count) closest = losses;
            }

            if (closest is not []) return closest ?? [$"{path} has lost entry {index}"];
        }

        return [];
    }
}
