using System.Text.Json;
using System.Text.Json.Nodes;
using Gateway.Measures.Assessments.Estimates;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Recordings;

namespace Gateway.Worker.Tests.Impairment;

public sealed class ImpairmentCommandTests(SimulatedCohort cohort) : IClassFixture<SimulatedCohort>, IDisposable
{
    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Training_shows_progress_the_baseline_and_its_warnings()
    {
        Assert.Equal(0, cohort.Training.ExitCode);
        Assert.Contains("Leaving each person out: 8 of 8", cohort.Training.Error);
        Assert.All(
            ["Predict the mean", "NRMSE", "Warning: Too few people", "marked as simulated"],
            words => Assert.Contains(words, cohort.Training.Output));
    }

    [Theory]
    [InlineData(0.25, 101)]
    [InlineData(0.65, 102)]
    public async Task A_strangers_record_gets_an_estimate_that_is_marked_as_simulated(double impairment, int seed)
    {
        var records = await cohort.AssessAsync(
            "p-0042", impairment, seed, _folder.Path, "--set", $"Assessments:ImpairmentModel={cohort.Model}");
        var estimate = AssessmentIn(records).Impairment!;

        Assert.Equal(SimulatedCohort.ScoreAt(impairment), estimate.FuglMeyer, tolerance: 8);
        Assert.True(estimate.Simulated);
        Assert.Contains(estimate.ModelId, cohort.Training.Output);
        Assert.Contains($"{estimate.RmsePoints:F2}", cohort.Training.Output);
        Assert.Contains(estimate.Warnings, warning => warning.StartsWith("Too few people", StringComparison.Ordinal));
    }

    [Fact]
    public void Without_a_model_there_is_no_score_and_movement_unlike_the_cohorts_is_flagged()
    {
        var assessment = AssessmentIn(Path.Combine(cohort.Records, "p-4"));
        var (usual, estimator) = (assessment.FreeMovement!, ImpairmentEstimator.Load(cohort.Model, personIsSimulated: true));
        var elements = usual.Elements!;
        var frantic = elements with { DurationS = [.. elements.DurationS.Select(durationS => durationS / 5)] };

        Assert.Null(assessment.Impairment);
        Assert.False(estimator.Estimate(usual)!.OutOfRange);
        Assert.True(estimator.Estimate(usual with { Elements = frantic })!.OutOfRange);
        Assert.True(estimator.Estimate(usual with { BodyFrame = true })!.OutOfRange);
        Assert.Null(estimator.Estimate(usual with { MovedEnough = false }));
    }

    [Fact]
    public async Task Run_refuses_a_simulated_model_for_a_real_person()
    {
        RecordingWriter.WriteAll(
            _folder.PathOf("wrist.csv"),
            Enumerable.Range(0, 200).Select(tick => new ImuSample(Grid.TimeS(tick), new(0, 0, 9.8))));
        var config = GatewayProcess.Configure(
            _folder,
            """{ "Site": "wrist-left", "Replay": "wrist.csv" }""",
            $$"""{ "Assessments": { "ImpairmentModel": "{{cohort.Model}}" } }""");
        using var gateway = ChildProcess.Gateway(["run", "--config", config]);

        Assert.Equal(2, await gateway.ExitAsync());
        Assert.Contains("fitted to simulated people", gateway.Output);
    }

    [Fact]
    public async Task Evaluation_lists_each_person_says_who_was_left_out_and_counts_a_copy_once()
    {
        var scores = _folder.Write("scores.csv", File.ReadAllText(cohort.Scores).Replace("p-8,30", "p-8,"));
        File.Copy(Path.Combine(cohort.Records, "p-1", "records.jsonl"), _folder.PathOf("copy.jsonl"));
        var output = await Cli.SucceedsAsync("evaluate", "impairment", cohort.Records, _folder.Path, "--scores", scores);

        Assert.Matches(@"\np-7 +34 +\d\d\.\d\n", output);
        Assert.Contains("each of 7 people in turn (7 assessments", output);
        Assert.Contains("p-8: left out 1 of 1 assessments: no score in the table", output);
        Assert.Matches(@"(?s)Movement elements( +\S+){4}\n5 s windows( +\S+){5}\nNo segmentation( +\S+){5}\nKruskal", output);
    }

    [Fact]
    public async Task A_record_from_before_the_benchmarks_is_evaluated_without_them()
    {
        var older = File.ReadAllText(Path.Combine(cohort.Records, "p-1", "records.jsonl")).Replace("\"benchmarks\"", "\"other\"");
        var output = await Cli.SucceedsAsync(
            "evaluate", "impairment", _folder.Write("older.jsonl", older),
            "--scores", _folder.Write("scores.csv", "patient,fugl_meyer\np-1,60\np-2,55\np-3,50\np-4,45\np-5,40\n"),
            Path.Combine(cohort.Records, "p-2"), Path.Combine(cohort.Records, "p-3"),
            Path.Combine(cohort.Records, "p-4"), Path.Combine(cohort.Records, "p-5"));

        Assert.Contains("each of 5 people in turn", output);
        Assert.Contains("The benchmark models are left out: 1 of 5 assessments", output);
    }

    [Fact]
    public async Task Shuffled_scores_bring_a_warning()
    {
        var output = await Cli.SucceedsAsync(
            "evaluate", "impairment", cohort.Records, "--scores", cohort.Scores, "--shuffle", "1");

        Assert.Contains("The scores were shuffled", output);
        Assert.Contains("No clear gain", output);
    }

    [Theory]
    [InlineData("p-1,40\np-2,50", "Too few people: 2")]
    [InlineData("p-1,40\np-2,40\np-3,40\np-4,40\np-5,40", "every score is the same")]
    [InlineData("p-1,40\np-99,50", "row 3: unknown patient")]
    public async Task A_cohort_that_cannot_be_learnt_from_writes_no_model(string rows, string reason)
    {
        var (scores, model) = (_folder.Write("scores.csv", "patient,fugl_meyer\n" + rows), _folder.PathOf("model.json"));
        var fault = await Cli.RefusesAsync("train", "impairment", cohort.Records, "--scores", scores, "--out", model);

        Assert.Contains(reason, fault);
        Assert.False(File.Exists(model));
    }

    [Theory]
    [InlineData("\"patient\":\"p-1\"", "\"patient\":\"p-2\"", "very same movement")]
    [InlineData("\"version\":1,\"durationS\"", "\"version\":2,\"durationS\"", "Update rehab-gateway")]
    [InlineData("\"shapes\":\"", "\"shapes\":\"AAAA", "damaged")]
    [InlineData("\"movedEnough\":true", "\"movedEnough\":7", "damaged")]
    public async Task A_record_that_cannot_be_trusted_is_named_by_its_line(string text, string changed, string reason)
    {
        var records = File.ReadAllText(Path.Combine(cohort.Records, "p-1", "records.jsonl"));
        var path = _folder.Write("changed.jsonl", records.Replace(text, changed));
        var fault = await Cli.RefusesAsync("evaluate", "impairment", cohort.Records, path, "--scores", cohort.Scores);

        Assert.Matches($@"changed\.jsonl line \d+: .*{reason}", fault);
    }

    [Fact]
    public async Task Someone_with_both_arms_assessed_needs_the_scored_side_named()
    {
        var records = await cohort.AssessAsync("p-1", 0, seed: 103, _folder.PathOf("other-arm"));
        File.WriteAllText(records, File.ReadAllText(records).Replace("\"side\":\"left\"", "\"side\":\"right\""));
        var table = File.ReadAllText(cohort.Scores).Replace("fugl_meyer", "fugl_meyer,side").Replace("\np-2", ",left\np-2");
        string[] command = ["evaluate", "impairment", cohort.Records, records, "--scores"];

        Assert.Contains("row 2: both arms of p-1", await Cli.RefusesAsync([.. command, cohort.Scores]));
        Assert.Contains("not of the arm", await Cli.SucceedsAsync([.. command, _folder.Write("sides.csv", table)]));
    }

    [Theory]
    [InlineData("shapes", "\"AAAA\"")]
    [InlineData("epsilon", "-1")]
    [InlineData("regression", "null")]
    [InlineData("validation", "{}")]
    public void A_damaged_model_is_refused(string field, string value)
    {
        var model = JsonNode.Parse(File.ReadAllText(cohort.Model))!;
        model[field] = JsonNode.Parse(value);
        var path = _folder.Write("model.json", model.ToJsonString());

        Assert.Contains("is damaged", Assert.Throws<BadInputException>(() => ImpairmentEstimator.Load(path, true)).Message);
    }

    private static Assessment AssessmentIn(string path) => RecordFiles.Read([path])
        .Single(record => record.Kind == RecordKinds.Assessment)
        .Data.Deserialize(AssessmentJson.Default.Assessment)!;
}
