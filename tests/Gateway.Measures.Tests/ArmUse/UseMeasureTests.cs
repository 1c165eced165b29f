using System.Text;
using Gateway.Accuracy;
using Gateway.Learning.ArmUse;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>The plumbing, on a simulated person who rests, does chores, and walks from about 40 s to 70 s.</summary>
public sealed class UseMeasureTests
{
    private static readonly Dictionary<Site, IEnumerable<ImuSample>> Samples =
        Simulate(Activity.Rest(10), Activity.Chores(25), Activity.Stand(2), Activity.Walk(30), Activity.Rest(5));

    public static TheoryData<string> Measures => [.. UseMeasures.All];

    [Theory]
    [MemberData(nameof(Measures))]
    public void The_chosen_measure_decides_the_trace_the_live_seconds_and_the_minutes_alike(string measure)
    {
        var traced = TracedUse.Run(Samples, context => Using(context, measure));
        var plain = Bench.Measure(Samples, context => Using(context, measure), TracedUse.OnlyArmUse, samplesInBatch: 37);

        var live = plain.Of<LiveUse>(ResultKind.Live);
        var walkingLeftOut =
            traced.Column(Side.Right, measure.Replace('-', '_')).Zip(live, (own, now) => now.Walking == true ? '0' : own);
        var inUse = traced.Column(Side.Right, "in_use");
        Assert.Equal(string.Concat(walkingLeftOut), inUse);
        Assert.Equal(
            inUse, string.Concat(live.Select(now => now.Right!.InUse switch { true => '1', false => '0', null => ' ' })));
        Assert.Equal(inUse.Count('1'), plain.Of<UseMinute>().Sum(minute => minute.Right!.UseS));
        Assert.Equal(Records(traced.Results), Records(plain));
        Assert.DoesNotContain('1', inUse[..8]);
        Assert.Contains('1', inUse[12..35]);
        Assert.InRange(live.Count(now => now.Walking == true), 25, 31);
    }

    [Fact]
    public void The_trace_has_the_agreed_columns_and_a_row_for_each_second()
    {
        var trace = TracedUse.Run(Samples, context => context).Files["use-wrist-left.csv"];

        Assert.Equal(
            "time_s,in_use,gmac2024,gmac2022,gross_movement,vector_magnitude,activity_counts,learned,gmac,"
            + "counts,bailey_counts,de_lucena_counts,laterality",
            string.Join(',', trace.Keys));
        var seconds = (Samples[Site.WristLeft].Count() + 50) / 100;
        Assert.Equal(Enumerable.Range(0, seconds).Select(second => $"{second}"), trace["time_s"]);
    }

    [Fact]
    public void Each_of_the_24_mountings_gives_the_same_result_once_configured()
    {
        var runs = Mounting.All.Select(mounting => TracedUse.Run(
            Samples.Where(site => site.Key.IsWrist())
                .ToDictionary(site => site.Key, site => Turned(site.Value.Take(2500), mounting)),
            context => Configured(context, mounting))).ToList();

        Assert.Equal(24, runs.Count);
        Assert.All(runs, run => Assert.Equal(runs[0].Files["use-wrist-left.csv"], run.Files["use-wrist-left.csv"]));
        Assert.All(runs, run => Assert.Equal(Records(runs[0].Results), Records(run.Results)));
    }

    [Fact]
    public void Without_a_gyroscope_only_the_measures_that_need_none_answer()
    {
        var samples = Samples[Site.WristRight].Select(sample => new ImuSample(sample.TimeS, sample.AccelerationMps2));

        var run = TracedUse.Run(new() { [Site.WristRight] = samples }, context => context);

        Assert.Equal(TracedUse.Run(Samples, context => context).Column(Side.Right, "gmac"), run.Column(Side.Right, "in_use"));
        Assert.DoesNotContain(' ', run.Column(Side.Right, "learned"));
        Assert.Empty((run.Column(Side.Right, "gmac2022") + run.Column(Side.Right, "gross_movement")).Trim());
        Assert.Equal(["wrist-left", "sternum"], run.Results.Of<UseMinute>()[0].MissingSites);
    }

    [Fact]
    public void The_learned_measure_does_not_go_on_counting_a_forearm_that_lies_on_an_armrest()
    {
        var noise = new Random(1);
        var still = Enumerable.Range(0, 6000)
            .Select(tick => new ImuSample(Grid.TimeS(tick), new(2.5 + 0.05 * noise.NextDouble(), 5.7, 7.6)));

        var learned = TracedUse.Run(new() { [Site.WristRight] = still }, context => context).Column(Side.Right, "learned");

        Assert.Equal(new string('0', 40), learned[20..]);
    }

    [Fact]
    public void A_gap_is_missing_and_never_rest()
    {
        var samples = new Dictionary<Site, IEnumerable<ImuSample>>(Samples)
        {
            [Site.WristLeft] = Samples[Site.WristLeft].Where(sample => sample.TimeS is < 20 or >= 30 and < 60),
        };

        var results = Bench.Measure(samples, measures: TracedUse.OnlyArmUse);

        var (first, second) = (results.Of<UseMinute>()[0].Left!, results.Of<UseMinute>()[1]);
        Assert.Equal((50, 10, 0.833), (first.MeasuredS, first.NoSignalS, first.Coverage));
        Assert.Equal((null, null, "wrist-left"), (second.Left!.UseS, second.BothArmsS, Assert.Single(second.MissingSites)));
        var inGap = results.Of<LiveUse>(ResultKind.Live)[25].Left!;
        Assert.Equal((WearStates.NoSignal, null, 0.333), (inGap.Wear, inGap.InUse, inGap.RollingCoverage));
        Assert.Equal(first.Pattern.AsSpan(0, 20).Count(UseLetters.InUse) / 20.0, inGap.RollingFraction!.Value, 3);
    }

    [Fact]
    public void A_configured_mounting_is_doubted_but_never_overridden()
    {
        var backwards = Samples.ToDictionary(site => site.Key, site => Turned(site.Value, Mounting.Parse("-x+z")!));

        var results = Bench.Measure(backwards, context => Configured(context, Mounting.Standard), TracedUse.OnlyArmUse);

        Assert.Contains(results.Of<Alert>(), alert => alert.Site == "sternum");
        Assert.All(results.Of<Alert>(), alert => Assert.Equal(UseAlerts.MountingDoubtful, alert.Code));
        Assert.All(results.Of<WearStatus>(ResultKind.Retained), status => Assert.Equal("+x+z", status.Mounting));
        Assert.Equal(0, Assert.Single(results.Of<UseDay>()).Right!.MeasuredMinutes);
    }

    [Fact]
    public void A_detected_mounting_is_remembered_across_a_restart()
    {
        var (journal, backwards) = (new MemoryJournal(), Mounting.Parse("-x+z")!);
        void Run(int ticks) => Bench.Measure(
            Samples.ToDictionary(site => site.Key, site => Turned(site.Value.Take(ticks), backwards)),
            context => context with { Results = journal, History = journal, IsLive = true },
            TracedUse.OnlyArmUse);

        Run(ticks: 7000);
        Run(ticks: 200);

        var status = journal.Latest<WearStatus>(ResultKind.Retained, UseTopics.Wear("sternum"));
        Assert.Equal(
            (DateTime.UnixEpoch, "-x+z", MountingSources.Detected), (status.Time, status.Mounting, status.MountingSource));
    }

    [Fact]
    public void Swapped_wrists_raise_one_warning_and_spoil_the_day_and_rightly_worn_ones_do_not()
    {
        // The walk shows which way round they are, and then the chores go on for a quarter of an hour.
        IEnumerable<ImuSample> Of(Site site) => Samples[site]
            .Concat(Enumerable.Repeat(Samples[site].Skip(1200).Take(2000), 45).SelectMany(chores => chores))
            .Select((sample, tick) => sample with { TimeS = Grid.TimeS(tick) });
        (List<string> Alerts, UseDay Day) Wear(Func<Site, Site> wornAt)
        {
            var results = Bench.Measure(
                Samples.Keys.ToDictionary(site => site, site => Of(wornAt(site))),
                context => context with { Patient = context.Patient with { AffectedSide = Side.Left } },
                TracedUse.OnlyArmUse);
            return (results.Of<Alert>().ConvertAll(alert => alert.Code), results.Of<UseDay>().Single());
        }

        var (right, swapped) = (Wear(site => site), Wear(site => site.Arm()?.Opposite().Wrist() ?? site));

        Assert.Empty(right.Alerts);
        Assert.NotNull(right.Day.UseRatio);
        Assert.Equal([UseAlerts.SidesSwapped], swapped.Alerts);
        Assert.Equal((null, null), (swapped.Day.UseRatio, swapped.Day.ByCounts));
        Assert.Contains("other arm", swapped.Day.InvalidReason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_sensor_put_on_the_table_cools_and_its_time_there_is_taken_back()
    {
        var samples = Simulate(Activity.Chores(20), Activity.SensorsOnTable(400, Site.WristLeft));

        var day = Assert.Single(Bench.Measure(samples, measures: TracedUse.OnlyArmUse).Of<UseDay>());

        Assert.Equal(400 / 60.0, day.Left!.NotWornMinutes, tolerance: 0.15);
        Assert.Equal(0, day.Right!.NotWornMinutes);
    }

    [Fact]
    public void A_live_gateway_refuses_a_model_of_a_simulated_person()
    {
        var settings = new ArmUseSettings { Measure = UseMeasures.Learned, Model = UseModel.Shipped with { Simulated = true } };
        var context = new MeasureContext([Site.WristLeft], new CollectedResults())
        {
            IsLive = true,
            Settings = new() { ArmUse = settings },
        };

        Assert.Contains("simulated", Assert.Throws<BadInputException>(() => new ArmUseMeasure(context)).Message);
    }

    private static Dictionary<Site, IEnumerable<ImuSample>> Simulate(params Activity[] script) =>
        new[] { Site.WristLeft, Site.WristRight, Site.Sternum }.ToDictionary(
            site => site, site => new SimulatedPerson(new PersonSettings(), script).Samples(site).ToList().AsEnumerable());

    private static MeasureContext Using(MeasureContext context, string measure) =>
        context with { Settings = new() { ArmUse = new() { Measure = measure } } };

    private static MeasureContext Configured(MeasureContext context, Mounting mounting)
    {
        foreach (var site in context.Sites) context.Mountings.Configure(site, mounting);
        return context;
    }

    private static IEnumerable<ImuSample> Turned(IEnumerable<ImuSample> samples, Mounting mounting) => samples.Select(sample =>
        new ImuSample(sample.TimeS, mounting.ToSensor(sample.AccelerationMps2), mounting.ToSensor(sample.AngularRateRadps))
        {
            Marks = SampleMarks.Gyroscope,
        });

    private static List<string> Records(CollectedResults results) =>
        [.. results.All.Where(result => result.Kind == ResultKind.Record).Select(result => Encoding.UTF8.GetString(result.Json))];
}
