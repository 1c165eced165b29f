using System.Text;
using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Simulation.Person;

namespace Gateway.Worker.Tests.Analysis;

public sealed class AnalyzeTests : IDisposable
{
    private static readonly ImuSample[] Samples =
        [.. new SimulatedPerson(new PersonSettings { HasMagnetometer = true }, Activity.Rest(3), Activity.Chores(20))
            .Samples(Site.WristRight)];

    private readonly TempDirectory _folder = new();

    public AnalyzeTests() => RecordingWriter.WriteAll(_folder.PathOf("wrist.csv"), Samples);

    private string Records => File.ReadAllText(_folder.PathOf("out/records.jsonl"));

    [Fact]
    public async Task It_prints_a_summary_and_writes_numbered_records_and_the_traces()
    {
        var summary = await AnalyzeAsync("wrist.csv", "--traces", "--patient", "p-7");

        Assert.Matches(@"wrist-right +rehab-gateway, 100 Hz, 23\.0 s", summary);
        Assert.Matches(@"right arm +in use for \d+ s", summary);
        Assert.All(Records.Trim().Split('\n').Index(), line => Assert.Matches(
            $$"""^\{"stream":"analysis","seq":{{line.Index + 1}},"kind":"[a-z-]+","patient":"p-7","time":"1970-\S+Z",""",
            line.Item));
        Assert.Equal("time_s,qw,qx,qy,qz", Trace("orientation")[0]);
        Assert.Equal(Samples.Length + 1, Trace("orientation").Length);
        Assert.Equal("time_s,vx_mps,vy_mps,vz_mps", Trace("velocity")[0]);
        Assert.StartsWith("start_s,end_s,axis,distance_m", Trace("elements")[0]);
        Assert.StartsWith(
            "time_s,in_use,gmac2024,gmac2022,gross_movement,vector_magnitude,activity_counts,learned,gmac,", Trace("use")[0]);
    }

    [Fact]
    public async Task A_file_resaved_by_a_spreadsheet_gives_the_same_records()
    {
        await AnalyzeAsync("wrist.csv");
        var clean = Records;
        var rows = File.ReadLines(_folder.PathOf("wrist.csv"))
            .Select(line => string.Join(';', line.Split(',').Reverse()).Replace('.', ',').ToUpperInvariant());
        File.WriteAllText(
            _folder.PathOf("resaved.csv"), "Visit 3;;\r\n\r\n" + string.Join("\r\n;;;\r\n", rows), Encoding.Unicode);

        await AnalyzeAsync("resaved.csv");

        Assert.Contains("elements-minute", clean);
        Assert.Equal(clean, Records);
    }

    [Fact]
    public async Task The_orientation_trace_is_of_the_sensors_own_axes_whatever_its_mounting()
    {
        await AnalyzeAsync("wrist.csv", "--traces", "--mounting", "wrist-right=-y+x");

        var trace = SharedData.ReadNumbers(_folder.PathOf("out/orientation-wrist-right.csv"));
        var atRest = new Quat(trace["qw"][200], trace["qx"][200], trace["qy"][200], trace["qz"][200]);
        Assert.InRange(atRest.Rotate(Samples[200].AccelerationMps2).AngleToRad(Vec3.UnitZ) * Units.DegPerRad, 0, 1);
    }

    [Fact]
    public async Task An_accelerometer_alone_gives_use_and_says_what_is_missing()
    {
        RecordingWriter.WriteAll(
            _folder.PathOf("alone.csv"), Samples.Select(sample => new ImuSample(sample.TimeS, sample.AccelerationMps2)));

        var summary = await AnalyzeAsync("alone.csv");

        Assert.Matches(@"right arm +in use for \d+ s", summary);
        Assert.Contains("not measured (no-gyroscope)", summary);
    }

    [Fact]
    public async Task Bad_samples_are_reported()
    {
        RecordingWriter.WriteAll(_folder.PathOf("bad.csv"), Samples.Select((sample, row) => row switch
        {
            500 => sample with { AccelerationMps2 = new(double.NaN, 0, 0) },
            > 1000 and <= 1200 => Samples[1000] with { TimeS = sample.TimeS },
            _ => sample,
        }));

        var summary = await AnalyzeAsync("bad.csv");

        Assert.Contains("1 samples left out. Readings are NaN", summary);
        Assert.Contains("200 samples left out. The sensor is frozen", summary);
        Assert.Contains("1 short (bridged) and 1 long", summary);
    }

    [Fact]
    public async Task A_fault_halfway_names_its_line_and_leaves_the_earlier_result_whole()
    {
        await AnalyzeAsync("wrist.csv");
        var (records, files) = (Records, Directory.GetFileSystemEntries(_folder.PathOf("out")));
        File.WriteAllLines(_folder.PathOf("broken.csv"), File.ReadLines(_folder.PathOf("wrist.csv"))
            .Select((line, i) => i == 2000 ? "x" + line : line));

        Assert.Contains("broken.csv line 2001", await Cli.RefusesAsync(Arguments("broken.csv", "--traces")));

        Assert.Equal(records, Records);
        Assert.Equal(files, Directory.GetFileSystemEntries(_folder.PathOf("out")));
    }

    [Theory]
    [InlineData("--sensor", "ankle=a.csv", "'ankle' is not a site")]
    [InlineData("--sensor", "sternum", "write it as SITE=FILE")]
    [InlineData("--sensor", "sternum=absent.csv", "no file 'absent.csv'")]
    [InlineData("--affected", "both", "--affected: 'both' is not one of left, right")]
    [InlineData("--height-m", "170", "--height-m: '170' is not a number from 0.8 to 2.5")]
    [InlineData("--set", "Orientation:Filtre=x", "Orientation:Filtre: unknown key")]
    [InlineData("--mounting", "wrist-right=up", "two different sensor axes")]
    [InlineData("--task", "juggling", "juggling")]
    [InlineData("--colour", "red", "--colour")]
    public async Task A_bad_option_is_refused_by_name(string option, string value, string message) =>
        Assert.Contains(message, await Cli.RefusesAsync(Arguments("wrist.csv", option, value)));

    [Fact]
    public async Task A_configured_mounting_has_to_be_confirmed()
    {
        var config = _folder.Write("gateway.json", """{ "Sensors": [ { "Site": "wrist-right", "Mounting": "-x+z" } ] }""");

        Assert.Contains("--mounting wrist-right=-x+z", await Cli.RefusesAsync(Arguments("wrist.csv", "--config", config)));
        await AnalyzeAsync("wrist.csv", "--config", config, "--mounting", "wrist-right=+x+z");
    }

    [Fact]
    public async Task Files_that_do_not_overlap_and_traces_of_an_earlier_run_are_pointed_out()
    {
        await AnalyzeAsync("wrist.csv", "--traces");
        RecordingWriter.WriteAll(_folder.PathOf("late.csv"), Samples.Select(sample => sample with { TimeS = sample.TimeS + 60 }));

        var summary = await AnalyzeAsync("wrist.csv", "--sensor", "sternum=" + _folder.PathOf("late.csv"));

        Assert.Contains("Some files end before others begin", summary);
        Assert.Contains("Not from this run: elements-wrist-right.csv", summary);
    }

    public void Dispose() => _folder.Dispose();

    private string[] Arguments(string file, params string[] more) =>
        ["analyze", "--sensor", "wrist-right=" + _folder.PathOf(file), "--out", _folder.PathOf("out"), .. more];

    private Task<string> AnalyzeAsync(string file, params string[] more) => Cli.SucceedsAsync(Arguments(file, more));

    private string[] Trace(string name) => File.ReadAllLines(_folder.PathOf($"out/{name}-wrist-right.csv"));
}
