using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Gateway.Messages;
using Gateway.Pipeline.Results;
using Gateway.Worker.Tests.Pages;

namespace Gateway.Worker.Tests.Api;

/// <summary>The live topics are held to their schemas in <see cref="JourneyTests"/>, which has a whole gateway running.</summary>
public class ApiTests
{
    private static readonly JsonSerializerOptions Readable = new()
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>With <c>UPDATE_DOCS=1</c> in the environment, this rewrites them first.</summary>
    [Fact]
    public void The_asyncapi_document_and_the_schemas_are_those_of_the_code()
    {
        var files = ApiDocument.Channels.ToDictionary(channel => $"schemas/{channel.Name}.json", Schemas.For);
        files["asyncapi.json"] = ApiDocument.Build();
        foreach (var (name, content) in files)
        {
            var (path, text) = (Repository.PathOf("docs/api/" + name), content.ToJsonString(Readable) + "\n");
            if (Environment.GetEnvironmentVariable("UPDATE_DOCS") == "1") File.WriteAllText(path, text);
            Assert.True(text == File.ReadAllText(path), $"docs/api/{name} is out of date. Run this test with UPDATE_DOCS=1.");
        }

        Assert.Equal(ApiDocument.Channels.Length, Directory.GetFiles(Repository.PathOf("docs/api/schemas")).Length);
    }

    [Fact]
    public void Every_command_and_every_kind_of_record_has_a_channel()
    {
        var commands = typeof(Topics)
            .Assembly.GetTypes().Select(type => type.GetField("Command")?.GetValue(null)).OfType<string>();
        var kinds = typeof(RecordKinds).GetFields().Select(kind => (string)kind.GetValue(null)!);

        Assert.Empty(commands.Select(Topics.Command)
            .Concat(kinds.Select(Topics.Record)).Except(ApiDocument.Channels.Select(each => each.Topic)));
    }

    [Theory]
    [InlineData("""{"state":"online"}""", true)]
    [InlineData("""{"state":1}""", false)]
    [InlineData("""{"time":null}""", false)]
    [InlineData("""{"state":"online","time":"yesterday"}""", false)]
    [InlineData("""{"state":"online","undocumented":1}""", false)]
    public void The_check_against_a_schema_can_fail(string payload, bool fits) =>
        Assert.Equal(fits, Published.Faults("status", JsonElement.Parse(payload)) == "");

    [Fact]
    public async Task The_ten_line_example_prints_each_day_once_and_what_it_reads_fits_the_schemas()
    {
        var example = Repository.PathOf("docs/api/subscriber.py");
        using var broker = await Mosquitto.StartAsync("log_type all");
        using var wire = await Subscriber.StartAsync(broker.Port);
        using var script = new ChildProcess(Needs.Python("paho"), ["-u", example, "127.0.0.1", $"{broker.Port}"]);
        await Eventually.True(
            () => broker.Log.Contains("+/record/use-day", StringComparison.Ordinal), "its subscription", () => script.Output);

        await using var home = await LoneOutbox.StartAsync(broker);
        var outbox = home.Outbox;
        void Send(int day) => outbox.Record(
            RecordKinds.UseDay, new(DateTime.UtcNow.AddDays(day - 20), false), LonePage.Day(day, 80.5) with { UseRatio = 0.4 },
            UseJson.Default.UseDay);
        Send(18);
        await wire.WaitForAsync("record/use-day");
        var again = new JsonObject { ["transaction"] = "t", ["fromSeq"] = 1, ["toSeq"] = 1 };
        await broker.PublishAsync("rehab/v1/home-0042/command/resend", again.ToJsonString());
        await Eventually.True(() => wire.On("record/use-day").Count == 2, "the repeat");
        outbox.Alert(new(DateTime.UtcNow, false), UseAlerts.UseFalling, "Use has fallen.");
        Send(19);

        await script.WaitForOutputAsync("2026-03-19");
        Assert.Equal("p-0042 2026-03-18 use ratio 0.4\np-0042 2026-03-19 use ratio 0.4\n", script.Output);
        Assert.InRange(File.ReadLines(example).Count(line => line.Length > 0), 1, 10);
        await wire.WaitForAsync("record/alert");
        Published.AssertFits(wire.Messages, "record/use-day", "record/alert", "command/resend", "response");
    }
}
