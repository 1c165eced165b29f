using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Simulation.Person;
using Gateway.Testing.Loggers;
using Microsoft.VisualBasic.FileIO;

namespace Gateway.Worker.Tests.Analysis;

public sealed class StudyTests : IDisposable
{
    private readonly TempDirectory _folder = new();

    /// <summary>Two minutes across midnight, in which one logger works throughout and the other for the first 30 s.</summary>
    public StudyTests()
    {
        var logger = new CwaFile(new DateTime(2026, 1, 5, 23, 59, 0));
        Directory.CreateDirectory(_folder.PathOf("data"));
        File.WriteAllBytes(_folder.PathOf("data/busy.cwa"), logger.Bytes(120, LoggerAnalysisTests.Working));
        File.WriteAllBytes(
            _folder.PathOf("data/idle.cwa"),
            logger.Bytes(120, timeS => timeS < 30 ? LoggerAnalysisTests.Working(timeS) : LoggerAnalysisTests.Resting(timeS)));
        _folder.Write("data/bad.cwa", "nothing of the kind");
    }

    [Fact]
    public async Task Each_person_gets_a_report_and_rows_of_days_whatever_became_of_the_others()
    {
        var run = await RunAsync("""
            ID;Affected side;Time zone;Left wrist;Right wrist;Name
            p1;L;Asia/Tokyo;data/idle.cwa;data\busy.cwa;Greta
            p2;left;UTC;data/bad.cwa;data/busy.cwa;
            p3;Right;;data/idle.cwa;data/busy.cwa;
            p4;left;Mars/Olympus;data/idle.cwa;;
            p1;left;UTC;data/idle.cwa;;
            """);

        var days = Read("days.csv");
        Assert.Equal(2, run.ExitCode);
        Assert.Equal(["p1", "p1", "p3", "p3"], days["id"]);
        Assert.Equal(["2026-01-05", "2026-01-06", "2026-01-05", "2026-01-06"], days["date"]);
        Assert.Equal(["FALSE", "FALSE", "TRUE", "TRUE"], days["time_unsure"]);
        Assert.Equal([0.5, 0, 1, 1], days["affected_use_min"].Select(cell => Math.Round(double.Parse(cell, null), 1)));
        Assert.Equal(0.5, double.Parse(days["use_ratio"][0], null), tolerance: 0.03);
        Assert.Equal("", days["use_ratio"][3]);
        Assert.Equal(["TRUE", "FALSE", "TRUE", "FALSE", "FALSE"], Read("status.csv")["analysed"]);
        Assert.Contains("\"time\":\"2026-01-05T14:59:00Z\"", File.ReadAllText(_folder.PathOf("out/p1/records.jsonl")));
        Assert.True(File.Exists(_folder.PathOf("out/p3/report.html")));
        Assert.Matches(@"columns are not used: Name(.|\n)*\[2/5\] p2: not analysed\. .*bad\.cwa", run.Output);
        Assert.Matches(@"p4 will be passed over.*line 5.*time_zone(.|\n)*line 2 has the same id", run.Error);
    }

    [Fact]
    public async Task A_workbook_of_visits_gives_a_table_of_assessments()
    {
        var person = new SimulatedPerson(new PersonSettings(), Activity.Rest(3), Activity.Chores(8));
        RecordingWriter.WriteAll(_folder.PathOf("data/task.csv"), person.Samples(Site.WristRight), simulated: true);
        File.WriteAllBytes(_folder.PathOf("study.xlsx"), XlsxFile.Bytes(
            [["id", "visit", "task", "wrist-right"], [7, "week 1", "Random", "data/task.csv"],
                [7, "../2", null, "data/task.csv"]]));

        await Cli.SucceedsAsync("analyze", "--study", _folder.PathOf("study.xlsx"), "--out", _folder.PathOf("out"));

        var done = Read("assessments.csv");
        string[] columns = ["id", "visit", "task", "side", "time", "simulated"];
        Assert.Equal(["7", "week 1", "random", "right", "", "TRUE"], columns.Select(column => Assert.Single(done[column])));
        Assert.Equal(["___2", "week_1"], Directory.GetDirectories(_folder.PathOf("out/7")).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task A_users_text_stays_text_and_leads_to_no_other_folder()
    {
        await RunAsync(
            "id,visit,wrist-left\np1,\"=1+1;@A1, \"\"x\"\"\",data/idle.cwa\n../up,,data/idle.cwa\n=cmd(),,data/idle.cwa\n");

        Assert.StartsWith("p1,\"'=1+1;'@A1, \"\"x\"\"\",1,", File.ReadLines(_folder.PathOf("out/days.csv")).ElementAt(1));
        Assert.StartsWith("'=cmd(),", File.ReadLines(_folder.PathOf("out/status.csv")).Last());
        Assert.Equal(["data", "out"], Directory.GetDirectories(_folder.Path).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("id,file\np1,a\n", "has no column of files")]
    [InlineData("name,wrist-left\np1,a\n", "found no header row with the columns id")]
    [InlineData("id,wrist-left\n", "has no rows")]
    public async Task A_table_that_names_nothing_is_refused(string table, string message) =>
        Assert.Contains(message, (await RunAsync(table)).Error);

    public void Dispose() => _folder.Dispose();

    /// <summary>By column, with a strict parser that is not the product's.</summary>
    private Dictionary<string, string[]> Read(string name)
    {
        using var parser = new TextFieldParser(_folder.PathOf("out/" + name)) { Delimiters = [","] };
        var rows = new List<string[]>();
        while (parser.ReadFields() is { } row) rows.Add(row);
        Assert.All(rows, row => Assert.Equal(rows[0].Length, row.Length));
        return rows[0].Index().ToDictionary(
            column => column.Item, column => rows[1..].Select(row => row[column.Index]).ToArray());
    }

    private Task<Cli> RunAsync(string table) =>
        Cli.RunAsync("analyze", "--study", _folder.Write("study.csv", table), "--out", _folder.PathOf("out"));
}
