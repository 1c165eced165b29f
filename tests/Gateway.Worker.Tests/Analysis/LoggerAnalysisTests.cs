using Gateway.Motion;
using Gateway.Testing.Loggers;

namespace Gateway.Worker.Tests.Analysis;

public sealed class LoggerAnalysisTests : IDisposable
{
    private static readonly DateTime Start = new(2026, 1, 5, 9, 0, 0);

    private readonly TempDirectory _folder = new();

    /// <summary>A raised forearm at work, in g.</summary>
    internal static Vec3 Working(double timeS) => new(0.4 + 0.3 * Math.Sin(4 * timeS), 0.2 * Math.Sin(17 * timeS), 0.9);

    internal static Vec3 Resting(double timeS) => new(0.004 * (Math.Round(timeS * 30) % 3), 0, 1);

    [Fact]
    public async Task A_weak_arm_that_sleeps_is_measured_as_one_that_rests()
    {
        var right = Write("right.gt3x", new Gt3xFile(Start).Samples(0, 200, Working).Bytes());
        Gt3xFile Left(int restsToS) => new Gt3xFile(Start).Samples(0, 20, Working).Samples(20, restsToS, Resting);
        var (awake, asleep) = (Write("awake.gt3x", Left(200).Bytes()), Write("asleep.gt3x", Left(30).Sleep(30, 200).Bytes()));

        var summaries = new[] { await AnalyzeAsync(awake, right), await AnalyzeAsync(asleep, right) };

        Assert.All(summaries, summary => Assert.Matches(@"left arm +in use for (19|20|21) s of 200 s measured", summary));
        Assert.All(summaries, summary => Assert.Matches(@"use ratio +0\.1[01]", summary));
        Assert.Equal(summaries[0].Split("Arm use")[1], summaries[1].Split("Arm use")[1]);
        Assert.Contains("idle sleep mode for 170 s", summaries[1]);
        Assert.DoesNotContain("frozen", summaries[1]);
    }

    [Fact]
    public async Task A_logger_that_cools_is_not_worn_and_one_that_stays_warm_is()
    {
        Vec3 LaidDown(double timeS) => timeS < 30 ? Working(timeS) : Resting(timeS);
        var cooling = new CwaFile(Start) { TemperatureC = timeS => Math.Max(22, 32 - Math.Max(0, timeS - 30) / 30) };

        var summary = await AnalyzeAsync(
            Write("left.cwa", cooling.Bytes(420, LaidDown)), Write("right.cwa", new CwaFile(Start).Bytes(420, LaidDown)));

        Assert.Matches(@"left arm +in use for \d+ s of 3[01] s measured", summary);
        Assert.Matches(@"right arm +in use for \d+ s of 7 min measured", summary);
    }

    [Fact]
    public async Task A_header_gives_its_side_and_offset_but_no_name_or_birth_date()
    {
        var left = Write("a.gt3x", new Gt3xFile(Start) { Info = { ["Side"] = "Right" } }.Samples(0, 9, Working).Bytes());

        var summary = await AnalyzeAsync(
            left, _folder.Write("b.bin", GeneActivFile.Text(Start, 3, Working)),
            "--traces", "--sensor", "sternum=" + Write("c.cwa", new CwaFile(Start).Bytes(9, Resting)));

        Assert.Contains("is given as wrist-left, but its header says right", summary);
        Assert.Contains("made at UTC+01:00, but with no time zone its days are those of UTC", summary);
        Assert.All(
            Directory.GetFiles(_folder.PathOf("out")).Select(File.ReadAllText).Append(summary),
            text => Assert.DoesNotMatch("Greta|1951-07", text));
    }

    public void Dispose() => _folder.Dispose();

    private string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(_folder.PathOf(name), bytes);
        return _folder.PathOf(name);
    }

    private Task<string> AnalyzeAsync(string left, string right, params string[] more) => Cli.SucceedsAsync(
    [
        "analyze", "--sensor", "wrist-left=" + left, "--sensor", "wrist-right=" + right, "--affected", "left",
        "--out", _folder.PathOf("out"), .. more,
    ]);
}
