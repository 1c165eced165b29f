using System.Text.Json;
using Gateway.Messages;
using Gateway.Pipeline.Results;
using Gateway.Web.Reports;
using Gateway.Worker.Tests.Api;

namespace Gateway.Worker.Tests.Pages;

[Collection(nameof(Chromium))]
public class ReportPageTests(Chromium chromium)
{
    [Theory]
    [InlineData("drinking", "Speed profiles")]
    [InlineData("random", "Typical shape")]
    public async Task The_report_of_an_analysis_draws_its_plots_from_the_one_file(string task, string plot)
    {
        using var folder = new TempDirectory();
        await Cli.SucceedsAsync(
            "simulate", "--out", folder.Path, "--activity", task, "--affected", "left", "--impairment", "0.4");
        var sensors = ((string[])["wrist-left", "wrist-right", "upperarm-left", "sternum"])
            .SelectMany(site => (string[])["--sensor", $"{site}={folder.PathOf(site + ".csv")}"]);
        await Cli.SucceedsAsync(["analyze", .. sensors, "--affected", "left", "--task", task, "--out", folder.PathOf("out")]);

        await using var tab = await chromium.OpenAsync(new Uri(folder.PathOf("out/report.html")).AbsoluteUri, Tab.Desktop);

        await tab.SeeAsync("Simulated", "Completed", plot, "Arm use through the recording", "Submovement shapes");
        await tab.CheckAsync("report-" + task);
        Assert.Equal(4, await tab.Page.Locator("canvas").CountAsync());
        Assert.All(File.ReadLines(folder.PathOf("out/records.jsonl")).Select(line => JsonElement.Parse(line)), record =>
            Assert.Equal("", Published.Faults("record-" + record.At("kind"), record)));
    }

    [Fact]
    public async Task A_backwards_sensor_is_told_of_beside_the_assessment()
    {
        using var folder = new TempDirectory();
        var recordings = SharedData.PathOf("cases/tasks/wrist-backwards-joints");
        var sensors = Directory.GetFiles(recordings, "*.csv.gz")
            .SelectMany(path => (string[])["--sensor", $"{Path.GetFileName(path).Split('.')[0]}={path}"]);
        await Cli.SucceedsAsync(["analyze", .. sensors, "--task", "drinking", "--out", folder.Path]);

        await using var tab = await chromium.OpenAsync(new Uri(folder.PathOf("report.html")).AbsoluteUri, Tab.Desktop);

        await tab.SeeAsync("In 3 of 3 valid repetitions: The wrist sensor is on backwards", "No severity is estimated");
        await tab.CheckAsync("report-backwards");
    }

    [Fact]
    public async Task Markup_in_a_title_or_a_record_stays_text_and_a_report_without_measures_says_so()
    {
        const string Markup = "</script><img src=x onerror=alert(1)>";
        using var folder = new TempDirectory();
        var data = JsonSerializer.SerializeToElement(new Alert { Code = "x", Message = Markup + "!" }, MessageJson.Default.Alert);
        RecordEnvelope alert =
            new()
            {
                Stream = RecordFiles.AnalysisStream,
                Seq = 1,
                Kind = "alert",
                Patient = "p",
                Time = DateTime.UnixEpoch,
                Data = data,
            };
        await using (var file = File.Create(folder.PathOf("report.html")))
            ReportPage.Write(file, Markup, [alert with { TimeUnsure = true }]);

        await using var tab = await chromium.OpenAsync(new Uri(folder.PathOf("report.html")).AbsoluteUri, Tab.Desktop);

        await tab.SeeAsync(Markup + "!", "The recording holds no date", "Arm use needs a sensor on a wrist");
        Assert.Equal((Markup, 0), (await tab.Page.InnerTextAsync("h1 + p"), await tab.Page.Locator("img").CountAsync()));
    }
}
