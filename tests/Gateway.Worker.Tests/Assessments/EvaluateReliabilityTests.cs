using System.Text;
using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Assessments;

public sealed class EvaluateReliabilityTests : IDisposable
{
    /// <summary>Shrout and Fleiss (1979), table 2, with its judges as visits.</summary>
    private static readonly double[][] Ratings =
        [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]];

    private static readonly List<(string Patient, int Visit, double Score)> Scores =
        [.. Ratings.SelectMany((person, row) => person.Select((score, visit) => ($"p-{row}", visit + 1, score)))];

    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Free_movement_gives_the_reliability_of_its_features()
    {
        using var folder = new TempDirectory();
        var records = folder.Write("records.jsonl", string.Join('\n', Scores.Select((each, index) => $$"""
            {"stream":"s","seq":{{index + 1}},"kind":"assessment","patient":"{{each.Patient}}",
             "time":"2026-03-1{{each.Visit}}T09:00:00Z",
             "data":{"id":"a{{index}}","task":"random","side":"left","outcome":"completed","durationS":60,"repetitions":0,
               "validRepetitions":0,"measures":{},"freeMovement":{"movedEnough":true,"bodyFrame":true,"measuredS":60,
               "movingS":50,"elementCount":200,"features":{"all.count":{{each.Score}} } } } }
            """.ReplaceLineEndings(""))));

        Assert.Matches(@"all\.count.* 0\.71", await Cli.SucceedsAsync("evaluate", "reliability", records));
    }

    [Fact]
    public async Task Records_give_the_published_figures_and_name_whoever_is_left_out()
    {
        var records = AssessmentRecords.Write(
            _folder,
            "records.jsonl",
            [.. Scores.Select(each => (each.Patient, "reach", (double?)each.Score)),
                ("p-once", "reach", 3), ("p-0", "reach", null)]);
        File.Copy(records, _folder.PathOf("copy.jsonl"));

        var run = await Cli.RunAsync("evaluate", "reliability", _folder.Path, "--out", _folder.PathOf("noise.json"));

        Assert.Contains("p-once", run.Error, StringComparison.Ordinal);
        Assert.Contains("0.715", run.Output, StringComparison.Ordinal);
        AssertPublishedFigures("reach", MeasureNames.MovementTimeS);
    }

    [Fact]
    public async Task Speed_profiles_are_correlated_between_visits_as_SciPy_does()
    {
        var random = new Random(5);
        double[] Bell(double lean) => [.. Enumerable.Range(0, 101).Select(at => Math.Sin(Math.PI * Math.Pow(at / 100.0, lean)))];
        var profiles = Scores.ConvertAll(_ => Bell(0.6 + random.NextDouble()));
        var expected = await PythonOracle.AskAsync<double[][]>("scipy", profiles, """
            from itertools import combinations
            from scipy.stats import pearsonr
            x, answer = np.array(given).reshape(6, 4, 101), []
            for a, b in combinations(range(4), 2):
                own = [pearsonr(person[a], person[b])[0] for person in x]
                answer.append([a + 1, b + 1, pearsonr(x[:, a].mean(0), x[:, b].mean(0))[0], np.median(own), min(own)])
            """);
        var records = AssessmentRecords.Write(
            _folder,
            "records.jsonl",
            [.. Scores.Select(each => (each.Patient, "reach", (double?)each.Score)), ("p-once", "reach", 3)],
            index => profiles[index % profiles.Count]);

        var output = await Cli.SucceedsAsync("evaluate", "reliability", records, "--out", _folder.PathOf("noise.json"));

        Assert.Contains($"visits 1 and 2, 6 people: r = {expected[0][2]:0.000}", output, StringComparison.Ordinal);
        Assert.Equal(
            expected.SelectMany(pair => pair),
            ReadReport().SpeedProfiles!.SelectMany(pair => (double[])
                [pair.FirstVisit, pair.SecondVisit, pair.GroupCorrelation!.Value, pair.MedianCorrelation, pair.LeastCorrelation]),
            (a, b) => Math.Abs(a - b) < 0.00051);
    }

    [Fact]
    public async Task A_spreadsheet_with_a_row_for_each_repetition_gives_them_too()
    {
        var rows = Scores.AsEnumerable().Reverse().SelectMany(each => new[]
        {
            $"{each.Patient};{each.Visit};1;{each.Score - 1},5;tired",
            $"{each.Patient.ToUpperInvariant()};{each.Visit};2;{each.Score},5;",
        });
        var table = _folder.Write("visits.csv", "Spring study\r\nPatient;Visit;Trial;Time;Note\r\n" + string.Join("\r\n", rows));

        var run = await Cli.RunAsync("evaluate", "reliability", table, "--out", _folder.PathOf("noise.json"));

        Assert.Contains("Note is left out", run.Error, StringComparison.Ordinal);
        AssertPublishedFigures(null, "Time");
    }

    [Theory]
    [InlineData(1252, "Größe;Note", ";müde", "Größe", "read as Windows-1252")]
    [InlineData(1251, "time;Заметка", ";устал", "time", "is left out")]
    [InlineData(65001, "Время;Заметка", ";устал", "Время", "Заметка is left out")]
    public async Task Names_beyond_ASCII_give_them_too(int codePage, string names, string note, string measure, string warning)
    {
        File.WriteAllLines(
            _folder.PathOf("visits.csv"),
            [$"patient;visit;{names}", .. Scores.Select(each => $"{each.Patient};{each.Visit};{each.Score}{note}")],
            CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8);

        var run =
            await Cli.RunAsync("evaluate", "reliability", _folder.PathOf("visits.csv"), "--out", _folder.PathOf("noise.json"));

        Assert.Contains(warning, run.Error, StringComparison.Ordinal);
        AssertPublishedFigures(null, measure);
    }

    [Theory]
    [InlineData("patient,visit,time\na,1,2\n#N/A,2,3", "line 3: the cell under patient holds the error #N/A")]
    [InlineData("patient,visit,time\na,1,2\na,2,3\nb,1,4\nb,2,4x", "line 5: '4x' under time")]
    [InlineData("patient,visit,time\na,1,2\na,2024-05-01,3", "line 3: '2024-05-01' is no visit")]
    [InlineData("patient,visit,time\na,1,2\n,2,3", "line 3: patient is empty")]
    [InlineData("patient,visit,time\na,1,2.5\na,2,3,5", "line 3: the row has more cells")]
    [InlineData("patient,time\na,2", "patient, visit")]
    [InlineData("patient,visit,time\na,1,2\na,2,3\nb,1,4\nb,3,5", "No measure has 2 people")]
    public async Task A_table_that_cannot_be_used_is_refused_with_the_cause(string table, string message) => Assert.Contains(
        message, await Cli.RefusesAsync("evaluate", "reliability", _folder.Write("visits.csv", table)), StringComparison.Ordinal);

    private ReliabilityReport ReadReport() =>
        JsonSerializer.Deserialize(File.ReadAllText(_folder.PathOf("noise.json")), AssessmentJson.Default.ReliabilityReport)!;

    private void AssertPublishedFigures(string? task, string measure)
    {
        var figures = Assert.Single(ReadReport().Measures);
        Assert.Equal((task, measure, 6, 4), (figures.Task, figures.Measure, figures.People, figures.Visits));
        Assert.Equal((0.715, 0.909), (figures.Icc, figures.IccAverage));

        // The scores' SD is 2.710, so the SEM is 2.710·√(1 − 0.7148).
        Assert.Equal((1.447, 4.012), (figures.Sem, figures.SmallestDetectableChange));

        // Their mean is 5.292, and by the reliability of four visits the SEM is 2.710·√(1 − 0.9093).
        Assert.Equal((27.4, 15.4), (figures.SemPercent, figures.SemAveragePercent));
        Assert.Equal(0.816, figures.SemAverage!.Value, 0.001);
    }
}
