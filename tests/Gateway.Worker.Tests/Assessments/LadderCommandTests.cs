using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Assessments;

public sealed class LadderCommandTests : IDisposable
{
    private static readonly double[] HealthyTimesS = [1.5, 1.5, 2, 2.5, 2.5];

    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_trained_reference_ranks_a_person_and_a_group()
    {
        var healthy = AssessmentRecords.Write(
            _folder, "healthy.jsonl", [.. Healthy("drinking"), .. Healthy("reach"), ("h-0", "turn-far-1", 2)]);
        var patients = AssessmentRecords.Write(
            _folder,
            "patients.jsonl",
            [("p-1", "drinking", 9), ("p-1", "drinking", 5), ("p-1", "reach", 6), ("p-2", "drinking", 8), ("p-2", "reach", 2)]);

        var training = await Cli.RunAsync("train", "reference", healthy, "--out", _folder.PathOf("reference.json"));
        var (person, group) = (await RankAsync(patients, "--patient", "p-1"), await RankAsync(patients));

        Assert.Contains("turn-far-1 is left out", training.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("h-0", File.ReadAllText(_folder.PathOf("reference.json")), StringComparison.Ordinal);
        Assert.Equal([("drinking", 6.0), ("reach", 8.0)], person.Rungs.Select(rung => (rung.Task, rung.Distance!.Value)));
        Assert.Equal([("reach", 4.0), ("drinking", 9.0)], group.Rungs.Select(rung => (rung.Task, rung.Distance!.Value)));
        Assert.Equal(("drinking", "reach"), (person.NextTask, group.NextTask));
        Assert.Contains("'p-9'", await Cli.RefusesAsync(
            "evaluate", "ladder", patients, "--reference", _folder.PathOf("reference.json"), "--patient", "p-9"),
                StringComparison.Ordinal);
    }

    [Fact]
    public async Task Too_few_people_make_no_reference()
    {
        var healthy = AssessmentRecords.Write(_folder, "healthy.jsonl", Healthy("reach").Skip(1));

        var message = await Cli.RefusesAsync("train", "reference", healthy, "--out", _folder.PathOf("reference.json"));

        Assert.Contains("5 people", message, StringComparison.Ordinal);
        Assert.False(File.Exists(_folder.PathOf("reference.json")));
    }

    private static IEnumerable<(string, string, double?)> Healthy(string task) =>
        HealthyTimesS.Select((timeS, person) => ($"h-{person}", task, (double?)timeS));

    private async Task<TaskLadder> RankAsync(params string[] arguments)
    {
        var (reference, ladder) = (_folder.PathOf("reference.json"), _folder.PathOf("ladder.json"));
        await Cli.SucceedsAsync(["evaluate", "ladder", .. arguments, "--reference", reference, "--out", ladder]);
        return JsonSerializer.Deserialize(File.ReadAllText(ladder), AssessmentJson.Default.TaskLadder)!;
    }
}
