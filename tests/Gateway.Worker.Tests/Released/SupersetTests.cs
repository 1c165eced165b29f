using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

public class SupersetTests
{
    private const string Released = """{ "rows": [{ "a": 1 }, { "a": 2 }], "shape": [1, 2], "none": null, "time": 5 }""";

    [Theory]
    [InlineData("{ \"a\": 2 }", "{ \"a\": 2.0, \"b\": 3 }", "")]
    [InlineData("{ \"a\": 2 }", "{ \"a\": 9 }, { \"a\": 2 }", "")]
    [InlineData("\"time\": 5", "\"time\": 6", "")]
    [InlineData("\"time\": 5", "\"when\": 5", ".time is gone")]
    [InlineData("\"none\": null", "\"none\": 0", ".none was null and is 0")]
    [InlineData("{ \"a\": 2 }", "{ \"a\": 3 }", ".rows.a was 2 and is 3")]
    [InlineData(", { \"a\": 2 }", "", ".rows has lost entry 1")]
    [InlineData("[1, 2]", "[1, 2, 3]", ".shape was [1,2] and is [1,2,3]")]
    public void What_is_added_passes_and_what_is_lost_or_changed_is_named(string text, string replacement, string loss)
    {
        var losses = Superset.Losses(JsonNode.Parse(Released), JsonNode.Parse(Released.Replace(text, replacement)), ["time"]);

        Assert.Equal(loss, string.Join('\n', losses));
    }
}
