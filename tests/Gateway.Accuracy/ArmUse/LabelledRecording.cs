using Gateway.Learning.ArmUse;
using Gateway.Measures;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Studies.ArmUse;
using Gateway.Testing;

namespace Gateway.Accuracy.ArmUse;

/// <summary>What a person did between two times of a recording.</summary>
internal sealed record Interval(string Person, string Activity, double StartS, double EndS)
{
    /// <summary>Those whose middle it holds.</summary>
    public IEnumerable<int> Seconds =>
        Enumerable.Range((int)Math.Round(StartS), (int)Math.Round(EndS) - (int)Math.Round(StartS));
}

/// <summary>A public recording whose labels name activities.</summary>
internal sealed record LabelledRecording(Dictionary<Site, IEnumerable<ImuSample>> Samples, List<Interval> Intervals)
{
    private static readonly Lazy<LabelledRecording> HouseholdSet = new(() => ReadActivities(SharedData.PathOf("data/household")));

    private static readonly Lazy<List<LabelledRecording>> PostureSet =
        new(() => [.. People("data/postures").Select(ReadActivities)]);

    private static readonly Lazy<List<LabelledRecording>> WalkerSet =
        new(() => [.. People("data/stroke-walking").Select(ReadWalk)]);

    public static LabelledRecording Household => HouseholdSet.Value;

    public static List<LabelledRecording> Postures => PostureSet.Value;

    public static List<LabelledRecording> StrokeWalkers => WalkerSet.Value;

    public IEnumerable<Side> Wrists => Sites.Sides.Where(side => Samples.ContainsKey(side.Wrist()));

    /// <summary>Each person's wrist in <c>drinking</c> or <c>reach</c>, with the movement made so many times slower.</summary>
    public static List<LabelledRecording> Movements(string set, int slower = 1)
    {
        var truth = SharedData.ReadCells(SharedData.PathOf($"data/{set}/truth.csv"));
        var times = SharedData.ReadNumbers(SharedData.PathOf($"data/{set}/truth.csv"));
        var (startsS, endsS) = (times["start_s"], times["end_s"]);
        return
        [
            .. truth["person"].Index().GroupBy(row => row.Item, row => row.Index).Select(rows =>
            {
                var wrist = Sites.ParseSide(truth["side"][rows.First()])!.Value.Wrist();
                var path = Path.Combine(SharedData.PathOf($"data/{set}"), rows.Key, wrist.Name());
                return new LabelledRecording(
                    new() { [wrist] = slower == 1 ? SharedData.ReadRecording(path + ".csv.gz") : Slowed(path, slower) },
                    [.. rows.Select(row => new Interval(rows.Key, set, slower * startsS[row], slower * endsS[row]))]);
            }),
        ];
    }

    public LabelledRecording Only(Func<Site, bool> keep) =>
        this with { Samples = Samples.Where(site => keep(site.Key)).ToDictionary() };

    /// <summary>Runs the product's measure, and gives each second in order.</summary>
    public List<LiveUse> Measure(string measure = UseMeasures.Gmac, Side? affected = null) =>
        Run(Samples, measure, affected).Of<LiveUse>(ResultKind.Live);

    public static CollectedResults Run(
        IReadOnlyDictionary<Site, IEnumerable<ImuSample>> samples, string measure = UseMeasures.Gmac, Side? affected = null) =>
        Bench.Measure(
            samples,
            context => context with
            {
                Patient = new() { AffectedSide = affected },
                Settings = new MeasureSettings { ArmUse = new() { Measure = measure } },
            },
            context => [new ArmUseMeasure(context)]);

    /// <summary>The wrists' windows, without labels.</summary>
    public LabelledPerson Windows()
    {
        var person = new LabelledPerson("");
        Bench.Measure(Only(Sites.IsWrist).Samples, measures: _ => [new WindowCollector(person)]);
        return person;
    }

    private static IEnumerable<string> People(string set) => Directory.GetDirectories(SharedData.PathOf(set)).Order();

    private static Dictionary<Site, IEnumerable<ImuSample>> ReadSites(string folder) => Sites.All
        .Select(site => (Site: site, Path: Path.Combine(folder, site.Name() + ".csv.gz")))
        .Where(file => File.Exists(file.Path))
        .ToDictionary(file => file.Site, file => SharedData.ReadRecording(file.Path).AsEnumerable());

    private static LabelledRecording ReadActivities(string folder)
    {
        var path = Path.Combine(folder, "truth.csv");
        var (cells, times) = (SharedData.ReadCells(path), SharedData.ReadNumbers(path));
        return new(ReadSites(folder), [.. cells["activity"].Select((activity, row) => new Interval(
            cells.GetValueOrDefault("person")?[row] ?? Path.GetFileName(folder), activity,
            times["start_s"][row], times["end_s"][row]))]);
    }

    /// <summary>A second is walking if both feet swing in the 2 s before it and the 3 s after.</summary>
    private static LabelledRecording ReadWalk(string folder)
    {
        var path = Path.Combine(folder, "truth.csv");
        var feet = SharedData.ReadNumbers(path)["time_s"].Zip(SharedData.ReadCells(path)["foot"]).ToLookup(swing => swing.Second);
        var samples = ReadSites(folder);
        return new(samples,
        [
            .. Enumerable.Range(0, (int)samples[Site.Sternum].Last().TimeS)
                .Where(second => feet.All(foot => foot.Any(swing => swing.First >= second - 2 && swing.First < second + 3)))
                .Select(second => new Interval(Path.GetFileName(folder), "walking", second, second + 1)),
        ]);
    }

    /// <summary>Gravity, from the cameras' orientation, stays as it is; the rest falls with the square of the slowing.</summary>
    private static List<ImuSample> Slowed(string path, int slower)
    {
        var truth = SharedData.ReadNumbers(path + ".truth.csv.gz");
        return
        [
            .. SharedData.ReadRecording(path + ".csv.gz").Select((sample, row) =>
            {
                var toEarth = new Quat(truth["qw"][row], truth["qx"][row], truth["qy"][row], truth["qz"][row]);
                var gravityMps2 = toEarth.Inverse().Rotate(Vec3.UnitZ * Units.GravityMps2);
                var slowedMps2 = gravityMps2 + (sample.AccelerationMps2 - gravityMps2) / (slower * slower);
                return new ImuSample(sample.TimeS * slower, slowedMps2, sample.AngularRateRadps / slower, Marks: sample.Marks);
            }),
        ];
    }
}
