using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

/// <summary>Runs today's gateway on a release's configuration, models and data directory, as <c>kill -9</c> left it.</summary>
public class ReleasedGatewayTests
{
    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task A_gateway_goes_on_with_its_records_drafts_answers_kept_values_page_and_paired_tablet(string commit)
    {
        var release = new Release(commit);
        using var home = release.Install();
        await home.SimulateRestAsync();
        var wire = await home.ListenAsync();
        var page = await home.StartGatewayAsync();

        await AssertKeptValuesAsync(release, wire);
        await AssertDraftsBecomeRecordsAsync(release, wire);
        await wire.WaitForAsync("live/use");
        await page.ReplayAsync(release.Json("answers/page.json"));
        await AssertRecordsAreResentAsync(release, home, wire);

        // Its answer names the assessment of that day, which a new start would not.
        await home.CommandAsync("start-assessment", release.Fact("request").ToJsonString());
        var response = await wire.WaitForAsync("response", response => response.At("command") == "start-assessment");
        Superset.Holds("The answer to a repeated command", release.Fact("response"), response);

        page.PoseAsTablet();
        Assert.Equal(401, await page.StatusOfAsync("/api/state"));
        Assert.Equal(200, await page.StatusOfAsync($"/pair?code={release.Fact("pairingCode")}"));
        Assert.Equal(200, await page.StatusOfAsync("/api/state"));
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task The_next_patient_clears_the_retained_topics_and_the_journal_has_the_columns_of_a_new_one(string commit)
    {
        var release = new Release(commit);
        using Installation home = release.Install(), fresh = release.Install();
        var released = StoreColumns.Of(fresh.PathOf("gateway/journal.db"));
        Directory.Delete(fresh.PathOf("gateway"), recursive: true);
        await Task.WhenAll(home.SimulateRestAsync(), fresh.SimulateRestAsync());
        var (wire, freshWire) = (await home.ListenAsync(), await fresh.ListenAsync());

        await Task.WhenAll(
            home.StartGatewayAsync(new() { ["Patient__Id"] = "p-next", ["Sensors__1__Site"] = "hand-left" }),
            fresh.StartGatewayAsync());

        // Only the journal knows that there was a sensor on the right wrist.
        foreach (var topic in (string[])["sensor/wrist-right", "wear/wrist-right"])
            await Eventually.True(() => wire.Messages.Contains(new(Installation.Topics + topic, 1, true, "")), $"no {topic}");
        await freshWire.WaitForAsync("health", health => health.At("stream") != "");
        StoreColumns.AssertGrown(released, home.PathOf("gateway/journal.db"), fresh.PathOf("gateway/journal.db"));
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task The_mark_shows_that_a_journal_has_lost_its_end_and_the_rest_is_salvaged(string commit)
    {
        var release = new Release(commit);
        using var home = release.Install();
        File.Delete(home.PathOf("gateway/journal.db-wal"));
        var (all, rest) = (Rows.OfJsonLines(release.Text("answers/export.jsonl")), Rows.OfJsonLines(await home.ExportAsync()));
        Assert.InRange(rest.Count, 1, all.Count - 1);
        await home.SimulateRestAsync();
        var wire = await home.ListenAsync();

        await home.StartGatewayAsync();

        var health = await wire.WaitForAsync("health", health => health.At("stream") != "");
        Assert.NotEqual((string?)all[0]!["stream"], health.At("stream"));
        await wire.WaitForAsync(
            "record/alert", alert => (alert.At("stream"), alert.At("data.code")) == (health.At("stream"), "journal-damaged"));
        JsonArray expected = [.. all.Take(rest.Count).Select(record => record!.DeepClone())];
        Superset.Holds("The salvaged journal", expected, Rows.OfJsonLines(await home.ExportAsync()));
    }

    /// <summary>The calibration, the attempts at tasks, the clinic's own tasks and the detected mounting.</summary>
    private static async Task AssertKeptValuesAsync(Release release, Subscriber wire)
    {
        foreach (var (topic, released) in release.Json("answers/restored.json").AsObject())
        {
            // These are of the present moment, and not kept.
            foreach (var field in (string[])["time", "state", "instruction"]) released!.AsObject().Remove(field);
            Superset.Holds(topic, released, await wire.WaitForAsync(topic));
        }

        var own = release.Json("stored/tasks.json")["tasks"];
        Superset.Holds("The task file", own, (await wire.WaitForAsync("assessment/tasks")).GetProperty("tasks"));
    }

    private static async Task AssertDraftsBecomeRecordsAsync(Release release, Subscriber wire)
    {
        foreach (var released in release.Json("answers/drafts.json").AsArray())
        {
            var (kind, time) = ((string)released!["kind"]!, (string)released["time"]!);
            var record = await wire.WaitForAsync($"record/{kind}", record => record.At("time") == time);
            Superset.Holds($"The draft of {kind}", released, record, "seq");
        }
    }

    private static async Task AssertRecordsAreResentAsync(Release release, Installation home, Subscriber wire)
    {
        var lines = release.Text("answers/export.jsonl").Split('\n', StringSplitOptions.RemoveEmptyEntries);
        await home.CommandAsync("resend", $$"""{ "transaction": "again", "fromSeq": 1, "toSeq": {{lines.Length}} }""");
        foreach (var line in lines)
        {
            var released = JsonElement.Parse(line);
            var record = await wire.WaitForAsync($"record/{released.At("kind")}", each => each.At("seq") == released.At("seq"));
            Assert.Equal(line, record.GetRawText());
        }
    }
}
