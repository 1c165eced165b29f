using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

/// <summary>A second installation of d71ffc4, frozen apart from this repository, with its own list of answers.</summary>
public class SharedReleaseTests
{
    private const string Folder = "released/d71ffc4", PatientRoute = "/api/patients/p-1?days=366";

    private static JsonNode Answers => JsonNode.Parse(File.ReadAllText(SharedData.PathOf($"{Folder}/answers.json")))!;

    [Fact]
    public async Task Its_options_and_payload_fields_are_all_there()
    {
        List<string> lost = [];
        foreach (var (command, options) in Answers["options"]!.AsObject())
        {
            var today = (await CommandHelp.OfAsync(command)).Options;
            lost.AddRange(options!.AsArray().GetValues<string>().Except(today).Select(option => $"{command} {option}"));
        }

        foreach (var (channel, fields) in Answers["schemas"]!.AsObject())
        {
            var today = SchemaFields.OfChannel(channel).Select(field => field.Path);
            lost.AddRange(fields!.AsArray().GetValues<string>().Except(today).Select(field => channel + field));
        }

        Assert.Empty(lost);
    }

    [Fact]
    public async Task Its_clinic_answers_as_it_did()
    {
        using var clinic = Install();
        var dashboard = await clinic.StartClinicAsync();

        await dashboard.SignInAsync("therapist", "released-example");

        foreach (var (path, answer) in Answers["routes"]!.AsObject())
        {
            var isCsv = path.EndsWith(".csv", StringComparison.Ordinal);
            await dashboard.AssertAnswersAsync(
                path, isCsv ? Rows.OfCsv(string.Join('\n', answer!.AsArray().GetValues<string>())) : answer!);
        }
    }

    [Fact]
    public async Task Its_journal_exports_the_same_records_and_its_gateway_goes_on_with_its_stream_plan_and_models()
    {
        using var home = Install();
        var (records, patient) = (Answers["export"]!, Answers["routes"]![PatientRoute]!);
        Superset.Holds("The export", records, Rows.OfJsonLines(await home.ExportAsync()));
        var wire = await home.ListenAsync();

        var page = await home.StartGatewayAsync();

        var health = await wire.WaitForAsync("health", health => health.At("stream") != "");
        Assert.Equal((string?)records[0]!["stream"], health.At("stream"));
        Superset.Holds("The ladder", patient["ladder"], await wire.WaitForAsync("assessment/ladder"));
        Assert.Equal((string?)patient["openDay"]!["model"], (await wire.WaitForAsync("use/today")).At("model"));
        await page.AssertAnswersAsync("/api/state", new JsonObject { ["goalMinutes"] = (int?)patient["row"]!["goalMinutes"] });
        Superset.Holds("The export after a start", records, Rows.OfJsonLines(await home.ExportAsync()));
    }

    private static Installation Install()
    {
        var lastHeard = Answers["routes"]![PatientRoute]!["row"]!["gateway"]!["heard"]!.GetValue<DateTimeOffset>();
        var installation = new Installation(lastHeard.AddMinutes(1));
        using var file = File.OpenRead(SharedData.PathOf($"{Folder}/stored.tar.gz"));
        using var archive = new GZipStream(file, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(archive, installation.PathOf(""), overwriteFiles: true);
        return installation;
    }
}
