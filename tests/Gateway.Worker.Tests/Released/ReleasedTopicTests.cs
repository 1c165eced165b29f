using Gateway.Worker.Tests.Api;

namespace Gateway.Worker.Tests.Released;

/// <summary>Holds today's API document to the release's. <see cref="Published"/> holds a running gateway to today's.</summary>
public class ReleasedTopicTests
{
    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public void Every_topic_keeps_its_name_direction_QoS_and_retain_flag(string commit)
    {
        var (released, today) = (new Release(commit).Json("api/asyncapi.json"), ApiDocument.Build());

        Superset.Holds("The topics", released["channels"], today["channels"], "summary", "description", "site.enum");
        Superset.Holds("The bindings", released["operations"], today["operations"]);
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public void Every_payload_field_keeps_its_name_and_type_and_no_command_requires_more(string commit)
    {
        var release = new Release(commit);
        List<string> breaks = [];
        foreach (var (channel, _) in release.Json("api/asyncapi.json")["channels"]!.AsObject())
        {
            var released = SchemaFields.Of(release.Json($"api/schemas/{channel}.json"));
            var today = SchemaFields.OfChannel(channel);

            Assert.NotEmpty(released);
            breaks.AddRange(released.Where(old => !today.Exists(now => (now.Path, now.Type) == (old.Path, old.Type)))
                .Select(old => $"{channel} has lost {old.Path} ({old.Type})"));
            if (!channel.StartsWith("command-", StringComparison.Ordinal)) continue;

            // A new object that is optional may have required fields of its own.
            var objects = released.Select(old => old.Path).Append("").ToHashSet();
            breaks.AddRange(today.Except(released)
                .Where(now => now.IsRequired && objects.Contains(now.Path[..now.Path.LastIndexOf('.')]))
                .Select(now => $"{channel} now requires {now.Path}"));
        }

        Assert.Empty(breaks);
    }
}
