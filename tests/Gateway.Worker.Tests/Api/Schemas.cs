using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using System.Text.RegularExpressions;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Api;

/// <summary>Makes the JSON Schemas from the types in Gateway.Messages, with their comments as descriptions.</summary>
internal static partial class Schemas
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        RespectNullableAnnotations = true,
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),
    };

    private static readonly Dictionary<string, string> Summaries = ReadSummaries();

    /// <summary>In draft 7, which is what AsyncAPI builds on.</summary>
    public static JsonObject For(Channel channel)
    {
        var schema = Export(channel.RecordKind is null ? channel.Payload : typeof(RecordEnvelope));
        if (channel.RecordKind is { } kind)
        {
            schema["properties"]!["kind"] = new JsonObject { ["const"] = kind };
            schema["properties"]!["data"] = Export(channel.Payload, "#/properties/data");
        }

        if (channel.Retained && schema["properties"]!["patient"] is null)
            schema["properties"]!["patient"] = Export(typeof(RetainedState))["properties"]!["patient"]!.DeepClone();

        schema.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        schema.Insert(1, "title", channel.Topic);
        schema.Insert(2, "description", channel.Summary);
        return schema;
    }

    private static JsonObject Export(Type type, string place = "#") => Options.GetJsonSchemaAsNode(type, new()
    {
        TreatNullObliviousAsNonNullable = true,
        TransformSchemaNode = (context, node) =>
        {
            if (node is not JsonObject schema) return node;
            if (schema["$ref"] is { } target) schema["$ref"] = place + target.GetValue<string>()[1..];
            if (context.PropertyInfo?.AttributeProvider is MemberInfo member
                && Summaries.TryGetValue($"{member.DeclaringType!.Name}.{member.Name}", out var summary))
            {
                schema.Insert(0, "description", summary);
            }

            return schema;
        },
    }).AsObject();

    /// <summary>By <c>Type.Property</c>. A reference to a class of codes is spelt out, since its readers have no C#.</summary>
    private static Dictionary<string, string> ReadSummaries()
    {
        Dictionary<string, string> summaries = [];
        var sources = Directory.GetFiles(Repository.PathOf("src/Gateway.Messages"), "*.cs", SearchOption.AllDirectories);
        foreach (var source in sources.Where(path => !path.Contains("/obj/")).Select(File.ReadAllText))
        {
            foreach (var property in CommentedProperty().Matches(source).AsEnumerable())
            {
                var type = RecordName().Matches(source[..property.Index]).LastOrDefault()?.Groups[1].Value;
                var text = See().Replace(property.Groups["summary"].Value, see => SpellOut(see.Groups[1].Value));
                summaries[$"{type}.{property.Groups["name"].Value}"] = Spacing().Replace(Tag().Replace(text, "`"), " ").Trim();
            }
        }

        return summaries;
    }

    private static string SpellOut(string name) => typeof(Topics).Assembly.GetType("Gateway.Messages." + name) switch
    {
        { IsAbstract: true } codes => string.Join(", ", codes.GetFields().Select(code => $"`{code.GetValue(null)}`")),
        _ => $"`{JsonNamingPolicy.CamelCase.ConvertName(name.Split('.')[^1])}`",
    };

    [GeneratedRegex(@"<summary>(?<summary>((?!</summary>).)*)</summary>\s*(\[[^\n]*\]\s*)?public [^\n({=]* (?<name>\w+) \{ get",
        RegexOptions.Singleline)]
    private static partial Regex CommentedProperty();

    [GeneratedRegex(@"sealed record (\w+)")]
    private static partial Regex RecordName();

    [GeneratedRegex("<see cref=\"([^\"]+)\"/>")]
    private static partial Regex See();

    [GeneratedRegex("</?[ci]>")]
    private static partial Regex Tag();

    [GeneratedRegex(@"(\s|///)+")]
    private static partial Regex Spacing();
}
