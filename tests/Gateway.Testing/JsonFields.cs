using System.Text.Json;

namespace Gateway.Testing;

internal static class JsonFields
{
    /// <summary>A field's value as text, by a dotted path.</summary>
    public static string At(this JsonElement json, string path) =>
        path.Split('.').Aggregate(json, (parent, name) => parent.GetProperty(name)).ToString();
}
