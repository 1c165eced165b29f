using System.Text.Json;
using Gateway.Measures.Assessments.Estimates;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Tests.Severity;

/// <summary>Nine simulated people's reaches, analysed once for all the tests.</summary>
public sealed class SimulatedClinic : IAsyncLifetime
{
    public const string Scores =
        "patient,fugl_meyer\np-0,healthy\np-1,healthy\np-2,healthy\np-3,55\np-4,50\np-5,47\np-6,46\np-7,30\np-8,20\n";

    internal TempDirectory Files { get; } = new();

    public string Records => Files.PathOf("records");

    public async ValueTask InitializeAsync()
    {
        for (var person = 0; person < 9; person++)
            await AssessAsync(person, person / 3 * 0.4, Path.Combine(Records, $"{person}"));
    }

    public async Task AssessAsync(int person, double impairment, string results, params string[] more)
    {
        var recordings = Files.PathOf($"recordings-{person}");
        await Cli.SucceedsAsync(
            "simulate", "--out", recordings, "--activity", "reach", "--repetitions", "2",
            "--seed", $"{person}", "--impairment", $"{impairment}");
        string[] sites = ["wrist-left", "upperarm-left", "sternum"];
        await Cli.SucceedsAsync(
        [
            "analyze", .. sites.SelectMany(site => new[] { "--sensor", $"{site}={recordings}/{site}.csv" }),
            "--task", "reach", "--patient", $"p-{person}", "--height-m", "1.72", "--mass-kg", "70", "--out", results, .. more,
        ]);
    }

    public ValueTask DisposeAsync()
    {
        Files.Dispose();
        return ValueTask.CompletedTask;
    }
}

public class SeverityCommandTests(SimulatedClinic clinic) : IClassFixture<SimulatedClinic>
{
    [Fact]
    public async Task A_model_of_simulated_people_grades_a_new_one_and_is_marked_and_refused_for_a_real_one()
    {
        var model = clinic.Files.PathOf("severity.json");
        var run = await Cli.RunAsync(["train", .. Input(SimulatedClinic.Scores), "--out", model]);
        Assert.Contains("fold 9 of 9", run.Error);
        Assert.All(["macro F1", "baseline", "Too few people", "marked as simulated"], text => Assert.Contains(text, run.Output));

        var results = clinic.Files.PathOf("new");
        await clinic.AssessAsync(20, 0.8, results, "--set", $"Assessments:SeverityModel={model}");
        var records = RecordFiles.Read([results]).ToLookup(record => record.Kind, record => record.Data);
        var estimate = records[RecordKinds.Assessment].Single().Deserialize(AssessmentJson.Default.Assessment)!.Severity!;
        Assert.Equal((SeverityClasses.ModerateOrSevere, true, 2), (estimate.Class, estimate.Simulated, estimate.Repetitions));
        Assert.Contains(estimate.ModelId, run.Output);

        var estimator = SeverityEstimator.Load(model, allowSimulated: true);
        var made = records[RecordKinds.Repetition].First().Deserialize(AssessmentJson.Default.Repetition)!;
        var wild = made.Joints! with { Features = made.Joints.Features.ToDictionary(each => each.Key, each => each.Value * 50) };
        Assert.True(estimator.Estimate([made with { Joints = wild }])!.OutOfRange);
        Assert.Null(estimator.Estimate([made with { Joints = null }]));
        var misworn = made.Joints with { Faults = [new() { Code = JointFaultCodes.OtherArm, Message = "" }] };
        Assert.Null(estimator.Estimate([made, made with { Joints = misworn }]));
        Assert.Null(estimator.Estimate([made with { Task = "drinking" }]));
        Assert.Contains("simulated people", Assert.Throws<BadInputException>(() => SeverityEstimator.Load(model, false)).Message);

        var damaged = clinic.Files.Write("damaged.json", File.ReadAllText(model).Replace("\"classes\":3", "\"classes\":2"));
        Assert.Contains("damaged", Assert.Throws<BadInputException>(() => SeverityEstimator.Load(damaged, true)).Message);
    }

    [Fact]
    public async Task Classes_that_have_nothing_to_do_with_the_movement_bring_a_warning()
    {
        var scores = "patient;fugl_meyer\n"
            + string.Concat(Enumerable.Range(0, 8).Select(i => $"p-{i};{(i % 2 == 0 ? "Healthy" : "stroke")}\n"));
        var output = await Cli.SucceedsAsync(["evaluate", .. Input(scores), "--shuffles", "1"]);
        Assert.All(
            ["No clear gain", "with shuffled classes", "Left out 1 assessments", "p-8"], text => Assert.Contains(text, output));
    }

    [Fact]
    public async Task A_stray_sensor_is_told_of_in_plain_words_and_is_not_trained_on()
    {
        var (recordings, results) = (clinic.Files.PathOf("recordings-8"), clinic.Files.PathOf("stray"));
        var summary = await Cli.SucceedsAsync(
            "analyze", "--sensor", $"wrist-left={recordings}/wrist-left.csv", "--sensor", $"sternum={recordings}/sternum.csv",
            "--sensor", $"upperarm-left={recordings}/sternum.csv", "--task", "reach", "--patient", "p-8", "--out", results);
        Assert.Contains("In 2 of 2 valid repetitions: The upper-arm sensor did not move with the wrist's", summary);

        var output = await Cli.SucceedsAsync(["evaluate", .. Input(SimulatedClinic.Scores), results]);
        Assert.Contains("Left out 1 assessments with a sensor worn wrongly or no start pose, of p-8", output);
    }

    [Theory]
    [InlineData("p-8,20", "p-8,67", "row 10")]
    [InlineData("p-8,20", "p-80,20", "unknown patient 'p-80'")]
    [InlineData("p-8,20", "p-8,60", "4 mild, 2 moderate-or-severe")]
    public async Task A_table_that_cannot_be_trained_on_is_refused(string row, string replacement, string expected) =>
        Assert.Contains(
            expected, await Cli.RefusesAsync(["evaluate", .. Input(SimulatedClinic.Scores.Replace(row, replacement))]));

    [Theory]
    [InlineData("\"p-3\"", "\"p-4\"", "very same movement")]
    [InlineData("\"left\"", "\"right\"", "Both arms of p-3")]
    [InlineData("\"valid\":true", "\"valid\":\"yes\"", "line")]
    public async Task Records_that_would_mislead_are_refused(string text, string replacement, string expected)
    {
        var changed = File.ReadAllText(Path.Combine(clinic.Records, "3", "records.jsonl")).Replace(text, replacement);
        var extra = clinic.Files.Write("extra.jsonl", changed);
        Assert.Contains(expected, await Cli.RefusesAsync(["evaluate", .. Input(SimulatedClinic.Scores), extra]));
    }

    private string[] Input(string scores) => ["severity", clinic.Records, "--scores", clinic.Files.Write("scores.csv", scores)];
}
