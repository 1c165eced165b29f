using System.Globalization;
using System.Text.RegularExpressions;
using Gateway.Learning.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Recordings;

namespace Gateway.Worker.Tests.ArmUse;

public sealed class UseTrainingTests : IDisposable
{
    private const string Header = "person,side,affected,time_s,ax_mean_mps2,ay_mean_mps2,az_mean_mps2,"
        + "ax_var_m2ps4,ay_var_m2ps4,az_var_m2ps4,in_use\n";

    private readonly TempDirectory _folder = new();

    private string ModelPath => _folder.PathOf("use.model.json");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_model_from_a_labelled_recording_finds_use_that_gmac_misses()
    {
        var intervals =
            Enumerable.Range(0, 12).Select(part => $"{part * 10};{part * 10 + 10},0;{(part % 2 == 1 ? "Yes" : "No")}");
        var labels = _folder.Write("labels.csv", "Start;End;In use\r\n" + string.Join("\r\n", intervals));
        string[] sensor = ["--sensor", "wrist-left=" + Recording(), "--affected", "left"];

        var trained =
            await Cli.SucceedsAsync(["train", "use", .. sensor, "--labels", labels, "--method", "svm", "--out", ModelPath]);
        await Cli.SucceedsAsync(
            ["analyze", .. sensor, "--set", "ArmUse:Model=" + ModelPath, "--traces", "--out", _folder.PathOf("out")]);

        var trace = SharedData.ReadNumbers(_folder.PathOf("out/use-wrist-left.csv"));
        Assert.Equal(Enumerable.Range(0, 120).Select(second => second / 10 % 2.0), trace["in_use"]);
        Assert.Equal(0, trace["gmac2024"].Sum());
        Assert.Contains("on 11 features", trained);
        Assert.Contains(
            $"\"model\":\"{UseModel.Load(ModelPath).Id}\"", await File.ReadAllTextAsync(_folder.PathOf("out/records.jsonl")));
    }

    [Fact]
    public async Task A_model_of_a_simulated_recording_is_marked()
    {
        var labels = _folder.Write("labels.csv", "start_s,end_s,in_use\n0,10,0\n10,20,1\n");

        await Cli.SucceedsAsync(
            "train", "use", "--sensor", "wrist-left=" + Recording(simulated: true), "--labels", labels, "--out", ModelPath);

        Assert.True(UseModel.Load(ModelPath).Simulated);
    }

    [Fact]
    public async Task Evaluation_reports_each_limb_across_and_within_people_and_the_features_that_matter()
    {
        var rows =
            from person in "abc"
            from window in Enumerable.Range(0, 400)
            let inUse = window / 20 % 2
            select $"p-{person},left,1,{window / 4.0},-5,0,8,0.01,0.01,{0.01 + inUse * 0.2},{inUse}\n";
        var windows = _folder.Write("windows.csv", Header + string.Concat(rows.Reverse()));

        var report = await Cli.SucceedsAsync("evaluate", "use", "--windows", windows, "--method", "forest");

        Assert.Equal(6, Regex.Count(report, @"(?m)^p-. left \(affected\) +400 +1.00 +1.00 +1.00 +0.00 +0.00$"));
        Assert.Contains("1.000  az_var_m2ps4", report);
    }

    [Fact]
    public async Task Every_measure_that_needs_no_training_is_scored_on_a_recording_of_both_wrists()
    {
        var drinks = SharedData.PathOf("data/drinking/healthy01/wrist-right.csv.gz");
        var truth = SharedData.ReadCells(SharedData.PathOf("data/drinking/truth.csv"));
        var rows = truth["person"].Index().Where(row => row.Item == "healthy01")
            .Select(row => (Start: truth["start_s"][row.Index], End: truth["end_s"][row.Index])).ToList();
        var intervals = rows.Zip(
            rows.Select(row => row.End).Prepend("0"),
            (row, from) => $"both,{from},{row.Start},0\nboth,{row.Start},{row.End},1\n");
        var labels = _folder.Write("labels.csv", "side,start_s,end_s,in_use\n" + string.Concat(intervals));

        var report = await Cli.SucceedsAsync(
            "evaluate", "use", "--sensor", "wrist-left=" + drinks, "--sensor", "wrist-right=" + drinks, "--labels", labels,
            "--no-model");

        var scored = Regex.Matches(report, @"(?m)^(\S+) +2 +\d\.\d\d +\d\.\d\d +(-?\d\.\d\d) +-$")
            .ToDictionary(row => row.Groups[1].Value, row => double.Parse(row.Groups[2].Value, CultureInfo.InvariantCulture));
        Assert.Equal(UseMeasures.All.Except([UseMeasures.Learned]).Order(), scored.Keys.Order());
        Assert.InRange(scored[UseMeasures.Gmac], 0.6, 1);
    }

    [Theory]
    [InlineData("p-1,up,0,0,0,0,9.8,1,1,1,1", "line 2: 'up' cannot stand under side")]
    [InlineData("p-1,left,0,0,0,0,9.8,1,1,1,2", "line 2: '2' cannot stand under in_use")]
    [InlineData("p-1,left,0,0,0,0,9.8,1,-1,1,1", "line 2: '-1' cannot stand under ay_var_m2ps4")]
    [InlineData("p-1,left,0,0,0,0,1.0,1,1,1,1", "line 2: this limb's mean acceleration is about 1,")]
    [InlineData("p-1,left,0,0,0,0,9.8,1,1,1,1\np-1,left,0,0,0,0,9.8,1,1,1,1", "line 3: this window overlaps")]
    [InlineData("p-1,left,1,0,0,0,9.8,1,1,1,1\np-1,right,1,0,0,0,9.8,1,1,1,1", "line 3: both arms of p-1")]
    [InlineData("p-1,left,0,0,0,0,9.8,1,1,1,1", "0.25 s of use and 0 s of non-use")]
    public async Task A_faulty_table_of_windows_is_refused_with_its_line(string rows, string cause)
    {
        var windows = _folder.Write("windows.csv", Header + rows + "\n");

        Assert.Contains(cause, await Cli.RefusesAsync("train", "use", "--windows", windows, "--out", ModelPath));
        Assert.False(File.Exists(ModelPath));
    }

    [Theory]
    [InlineData("left,10,5,1", "line 2: the interval does not end after")]
    [InlineData("left,0,10,1\nleft,8,20,0", "line 3: an earlier row gives the opposite label at 8 s")]
    [InlineData("left,500,510,1", "line 2: the interval starts after the recording's end")]
    [InlineData("right,0,10,1", "line 2: there is no recording of the right wrist")]
    [InlineData("left,0:10,0:20,1", "line 2: '0:10' cannot stand under start_s")]
    public async Task Faulty_intervals_are_refused_with_their_line(string rows, string cause)
    {
        var labels = _folder.Write("labels.csv", "side,start_s,end_s,in_use\n" + rows + "\n");

        Assert.Contains(
            cause, await Cli.RefusesAsync("evaluate", "use", "--sensor", "wrist-left=" + Recording(), "--labels", labels));
    }

    [Fact]
    public async Task An_unknown_measure_and_a_damaged_model_are_both_named()
    {
        var model = _folder.Write("cut.json", "{\"kind\":\"use\",");

        var message = await Cli.RefusesAsync(
            "analyze", "--sensor", "wrist-left=" + Recording(), "--out", _folder.PathOf("out"),
            "--set", "ArmUse:Measure=steps", "--set", "ArmUse:Model=" + model);

        Assert.Contains("ArmUse:Measure: 'steps' is not one of gmac2024", message);
        Assert.Contains($"ArmUse:Model: {model} is damaged", message);
    }

    /// <summary>A forearm that stays low, and makes small movements in every second ten seconds.</summary>
    private string Recording(bool simulated = false)
    {
        var noise = new Random(1);
        var samples = Enumerable.Range(0, 6000).Select(row => new ImuSample(
            row / 50.0, new Vec3(-5, -3 + 0.1 * noise.NextDouble(), 7.9 + row / 500 % 2 * 0.6 * Math.Sin(row * 0.5))));
        RecordingWriter.WriteAll(_folder.PathOf("wrist.csv"), samples, simulated);
        return _folder.PathOf("wrist.csv");
    }
}
