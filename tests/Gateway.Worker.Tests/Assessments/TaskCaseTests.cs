using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Gateway.Messages;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Tests.Assessments;

/// <summary>Edited recordings that were made elsewhere, each with the truth of its optical path.</summary>
public sealed partial class TaskCaseTests : IDisposable
{
    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("fidget-before-drink", "drinking", 3, "3 of 3")]
    [InlineData("halt-mid-drink-reach", "drinking", 3, "halted 1× for 2.")]
    [InlineData("halt-mid-lift", "drinking", 3, "halted 1× for 3.")]
    [InlineData("halt-mid-reach", "reach", 5, "halted 1× for 2.")]
    [InlineData("no-rest", "drinking", 2, "of 3 repetitions")]
    [InlineData("scale-error-2pc", "drinking", 3, "3 of 3")]
    [InlineData("shift-before-reach", "reach", 5, "5 of 5")]
    [InlineData("slow-arm-3x", "drinking", 2, "of 3 repetitions")]
    [InlineData("small-lift-no-result", "drinking", 3, "3 of 3")]
    [InlineData("tremor-no-result", "drinking", 3, "tremor 3.0 Hz ± 5.")]
    [InlineData("witmotion-5pc-loss", "reach", 4, "of 5 repetitions")]
    public async Task Every_repetition_has_a_record_and_each_valid_one_is_right(
        string name, string task, int leastValid, string said)
    {
        var folder = SharedData.PathOf($"cases/tasks/{name}");
        var wrist = Directory.GetFiles(folder, "wrist-*.csv.gz").Single();

        var output = await Cli.SucceedsAsync(
            "analyze", "--task", task, "--sensor", $"{Path.GetFileName(wrist).Split('.')[0]}={wrist}", "--out", _folder.Path);

        var found = RecordFiles.Read([_folder.Path]).Where(record => record.Kind == RecordKinds.Repetition)
            .Select(record => record.Data.Deserialize(AssessmentJson.Default.Repetition)!).ToList();
        var truth = Truth().Matches(File.ReadAllText(Path.Combine(folder, "expect.txt")));
        Assert.NotEmpty(truth);
        Assert.Equal(task == "reach" ? 5 : 3, found.Count);
        Assert.All(truth.Zip(found).Where(pair => pair.Second.Valid), pair =>
        {
            double True(int group) => double.Parse(pair.First.Groups[group].Value, CultureInfo.InvariantCulture);
            Assert.Equal(True(1), pair.Second.MovementTimeS!.Value, Math.Max(0.1, 0.05 * True(1)));
            Assert.Equal(True(2), pair.Second.PeakSpeedMps!.Value, 0.03);
            Assert.Equal(True(3), pair.Second.PathLengthM!.Value, 0.2 * True(3));
        });
        Assert.InRange(found.Count(each => each.Valid), leastValid, 5);
        Assert.Contains(said, output, StringComparison.Ordinal);
    }

    [GeneratedRegex(@"s: ([\d.]+) s, peak ([\d.]+) m/s, path ([\d.]+) m")]
    private static partial Regex Truth();
}
