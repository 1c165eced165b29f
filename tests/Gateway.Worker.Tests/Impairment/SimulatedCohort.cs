namespace Gateway.Worker.Tests.Impairment;

/// <summary>Eight simulated people, taken through <c>simulate</c>, <c>analyze</c> and <c>train impairment</c> once.</summary>
public sealed class SimulatedCohort : IAsyncLifetime
{
    public const int People = 8;

    internal TempDirectory Folder { get; } = new();

    public string Records => Folder.PathOf("records");

    public string Scores => Folder.PathOf("scores.csv");

    public string Model => Folder.PathOf("impairment.json");

    internal Cli Training { get; private set; } = null!;

    public static double ScoreAt(double impairment) => Math.Round(66 - 45 * impairment);

    public async ValueTask InitializeAsync()
    {
        var table = "patient,fugl_meyer\n";
        for (var person = 1; person <= People; person++)
        {
            var impairment = 0.8 * person / People;
            await AssessAsync($"p-{person}", impairment, seed: person, Path.Combine(Records, $"p-{person}"));
            table += $"p-{person},{ScoreAt(impairment)}\n";
        }

        await File.WriteAllTextAsync(Scores, table);
        Training = await Cli.RunAsync("train", "impairment", Records, "--scores", Scores, "--out", Model);
    }

    /// <summary>Returns the path of the records.</summary>
    public async Task<string> AssessAsync(string patient, double impairment, int seed, string results, params string[] options)
    {
        var recordings = Folder.PathOf($"recordings-{seed}");
        await Cli.SucceedsAsync(
            "simulate", "--out", recordings, "--activity", "random", "--duration-s", "70", "--site", "wrist-left",
            "--impairment", $"{impairment}", "--seed", $"{seed}");
        await Cli.SucceedsAsync(
        [
            "analyze", "--sensor", $"wrist-left={recordings}/wrist-left.csv", "--task", "random", "--patient", patient,
            "--out", results, .. options,
        ]);
        return Path.Combine(results, "records.jsonl");
    }

    public ValueTask DisposeAsync()
    {
        Folder.Dispose();
        return ValueTask.CompletedTask;
    }
}
