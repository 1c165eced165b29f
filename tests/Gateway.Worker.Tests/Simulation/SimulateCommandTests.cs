using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Tests.Simulation;

public sealed class SimulateCommandTests : IDisposable
{
    private readonly TempDirectory _files = new();

    [Fact]
    public async Task The_line_that_it_prints_analyses_its_recordings_as_simulated()
    {
        var output = await Cli.SucceedsAsync(
            "simulate", "--out", _files.Path, "--duration-s", "12", "--affected", "right", "--gzip");
        Assert.Equal(1200, SharedData.ReadRecording(_files.PathOf("upperarm-right.csv.gz")).Length);

        await Cli.SucceedsAsync([.. output.Trim().Split('\n')[^1].Trim().Split(' ')[1..^1], _files.PathOf("results")]);
        var records = RecordFiles.Read([_files.PathOf("results")]).ToList();
        Assert.NotEmpty(records);
        Assert.All(records, record => Assert.True(record.Simulated));
    }

    [Fact]
    public async Task It_records_the_sites_and_rate_asked_for()
    {
        await Cli.SucceedsAsync(
            "simulate", "--out", _files.Path, "--site", "hand-left", "--activity", "rest", "--duration-s", "2",
            "--rate-hz", "50", "--magnetometer");
        var samples = SharedData.ReadRecording(Assert.Single(Directory.GetFiles(_files.Path)));
        Assert.Equal(100, samples.Length);
        Assert.All(samples, sample => Assert.Equal(Units.GravityMps2, sample.AccelerationMps2.Length, 0.2));
        Assert.All(samples, sample => Assert.InRange(sample.MagneticFieldUt.Length, 45, 55));
    }

    [Fact]
    public async Task It_plays_WitMotion_frames_into_a_serial_port()
    {
        var (port, capture) = (_files.PathOf("port"), _files.PathOf("capture"));
        using var socat = new ChildProcess(
            Needs.Program("socat"), ["-d", "-d", "-u", $"pty,raw,echo=0,link={port}", $"create:{capture}"]);
        await socat.WaitForOutputAsync("starting data transfer loop");
        await Cli.SucceedsAsync("simulate", "--serial", $"sternum={port}", "--activity", "rest", "--duration-s", "1");

        await Eventually.True(() => new FileInfo(capture).Length >= 3000, "the frames");
        var frames = File.ReadAllBytes(capture)[..2970].Chunk(11).ToList();
        Assert.All(frames, frame => Assert.Equal((0x55, frame[10]), (frame[0], (byte)frame[..10].Sum(value => value))));

        // The sternum's x axis points down, and the range is 16 g.
        Assert.All(
            frames.Where(frame => frame[1] == 0x51), frame => Assert.Equal(-1, BitConverter.ToInt16(frame, 2) / 2048.0, 0.02));
    }

    [Theory]
    [InlineData("--out DIR", "")]
    [InlineData("--out DIR", "--out x --serial y")]
    [InlineData("--impairment must be from 0 to 1", "--out x --impairment 2")]
    [InlineData("--rate-hz must be", "--out x --rate-hz NaN")]
    [InlineData("'knee' is not a site", "--out x --site knee")]
    [InlineData("does not apply to reach", "--out x --activity reach --duration-s 5")]
    [InlineData("no-such-port", "--serial no-such-port")]
    public async Task Bad_options_are_refused_by_name(string expected, string options) =>
        Assert.Contains(
            expected, await Cli.RefusesAsync(["simulate", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]));

    public void Dispose() => _files.Dispose();
}
