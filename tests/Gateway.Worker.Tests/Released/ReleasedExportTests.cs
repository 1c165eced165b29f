using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

public class ReleasedExportTests
{
    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task The_journal_exports_the_same_records_columns_and_FHIR_ids_before_any_gateway_has_run(string commit)
    {
        var release = new Release(commit);
        using var home = release.Install();

        Assert.Equal(release.Text("answers/export.jsonl"), await home.ExportAsync("jsonl"));
        Superset.Holds("The CSV", Rows.OfCsv(release.Text("answers/export.csv")), Rows.OfCsv(await home.ExportAsync("csv")));

        var observations = Rows.OfJsonLines(release.Text("answers/export.ndjson"));
        Superset.Holds("The NDJSON", observations, Rows.OfJsonLines(await home.ExportAsync("fhir-ndjson")));
        var entries = JsonNode.Parse(await home.ExportAsync("fhir"))!["entry"]!.AsArray();
        Superset.Holds("The Bundle", observations, new JsonArray([.. entries.Select(entry => entry!["resource"]!.DeepClone())]));
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task Every_trace_keeps_its_columns(string commit)
    {
        using var folder = new TempDirectory();
        await Cli.SucceedsAsync("simulate", "--out", folder.Path, "--activity", "drinking", "--repetitions", "1");
        var sensors = Directory.GetFiles(folder.Path, "*.csv")
            .SelectMany(path => new[] { "--sensor", $"{Path.GetFileNameWithoutExtension(path)}={path}" });

        await Cli.SucceedsAsync(
            ["analyze", .. sensors, "--height-m", "1.72", "--mass-kg", "70", "--traces", "--out", folder.PathOf("out")]);

        Assert.Empty(
            from trace in new Release(commit).Json("answers/traces.json").AsObject()
            let today = File.ReadLines(folder.PathOf($"out/{trace.Key}")).First().Split(',')
            from column in ((string)trace.Value!).Split(',').Except(today)
            select $"{trace.Key} has lost {column}");
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task An_export_is_ranked_against_the_reference_into_the_same_ladder_report(string commit)
    {
        var release = new Release(commit);
        using var folder = new TempDirectory();

        await Cli.SucceedsAsync(
            "evaluate", "ladder", release.PathOf("answers/export.jsonl"), "--reference", release.PathOf("stored/reference.json"),
            "--out", folder.PathOf("ladder.json"));

        var report = JsonNode.Parse(File.ReadAllText(folder.PathOf("ladder.json")));
        Superset.Holds("The ladder report", release.Json("answers/ladder.json"), report);
    }
}
