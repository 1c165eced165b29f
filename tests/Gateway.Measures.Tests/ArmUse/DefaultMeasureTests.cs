using Gateway.Accuracy.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>The targets of the default measure, and its counts.</summary>
public sealed class DefaultMeasureTests
{
    private static readonly UseChecks Checks = new(new Measures.ArmUse.ArmUseSettings().Measure);

    [Fact]
    public void Settings_chosen_without_a_person_meet_the_targets_on_that_person()
    {
        var tuning = new GmacTuning();

        var leftOut = tuning.LeftOut();

        Assert.Equal(new GmacSettings(), tuning.ChosenOnAll);
        Assert.InRange(UseTally.MedianYouden(leftOut), 0.55, 1);
        Assert.InRange(UseTally.MedianYouden(leftOut, affectedOnly: true), 0.4, 1);
        Assert.InRange(UseTally.MeanOfChores(leftOut), 0.75, 1);
        Assert.InRange(UseTally.Share(leftOut, "walk"), 0, 0.05);
        Assert.InRange(UseTally.WorstRest(leftOut), 0, 0.03);
        Assert.InRange(UseTally.Share(leftOut, UseTally.SlowDrinking), 0.75, 1);

        // What was tuned on windows is what runs on samples.
        var running = Checks.Tally([LabelledRecording.Household]);
        Assert.Equal(UseTally.MeanOfChores(tuning.Tallies(new())), UseTally.MeanOfChores(running), tolerance: 0.001);
    }

    [Fact]
    public void Mirrored_movements_count_the_same() =>
        Assert.All(Checks.MirroredRatios(), ratio => Assert.Equal(1, ratio, tolerance: 0.05));

    [Fact]
    public void One_lift_counts_for_a_few_seconds() => Assert.InRange(Checks.LiftS(), 1, 4);

    [Fact]
    public void A_tremor_is_not_use() => Assert.Equal(0, Checks.TremorS());

    [Fact]
    public void Long_gaps_do_not_turn_a_tremor_into_use() =>
        Assert.InRange(Checks.TremorS(leastHz: 3, keep: sample => sample.TimeS % 15 < 10), 0, 1);

    [Fact]
    public void Gaps_do_not_change_the_share_of_use()
    {
        Assert.InRange(Checks.GapPoints(LabelledRecording.Movements("drinking")), 0, 2);
        Assert.InRange(Checks.GapPoints([LabelledRecording.Household]), 0, 2);
    }

    [Fact]
    public void The_noise_of_a_coarse_sensor_on_a_raised_and_still_forearm_is_not_use()
    {
        // Steps of 0.47 m/s², and as much noise as the household recordings have at rest.
        var random = new Random(1);
        double Read(double mps2) => 0.47 * Math.Round((mps2 + 0.7 * (random.NextDouble() - 0.5)) / 0.47);
        var samples = Enumerable.Range(0, 600 * 32).Select(row => new ImuSample(row / 32.0, new(Read(6.3), Read(2), Read(7.2))));

        var day = Day(new() { [Site.WristRight] = samples.ToList() });

        Assert.InRange(day.Right!.UseMinutes!.Value / day.Right.MeasuredMinutes, 0, 0.01);
    }

    [Theory]
    [InlineData(0.25, true)]
    [InlineData(-0.3, true)]
    [InlineData(0.7, false)]
    public void A_sensor_that_is_far_off_keeps_its_rest_with_its_use_or_loses_both(double offsetG, bool isMeasured)
    {
        // Each 40 s is 30 s of rest and 10 s of waving.
        var noise = new Random(1);
        var samples = Enumerable.Range(0, 200 * 50).Select(row => row / 50.0).Select(timeS =>
        {
            var pitchRad = 0.5 + (timeS % 40 < 30 ? 0 : 0.7 * Math.Sin(Math.PI * timeS));
            var upG = new Vec3(Math.Sin(pitchRad), 0.005 * noise.NextDouble(), Math.Cos(pitchRad) + offsetG);
            var shake = timeS % 40 < 30 ? 0 : 0.1 * Math.Sin(Math.Tau * 3 * timeS);
            return new ImuSample(timeS, upG * Units.GravityMps2 * (1 + shake));
        });

        // At worst, its movement reads 1 g on average.
        var moving = samples.Select(sample => sample.TimeS % 40 < 30 || isMeasured
            ? sample
            : sample with { AccelerationMps2 = sample.AccelerationMps2 / (1 + offsetG) });

        var seconds = LabelledRecording.Run(new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristLeft] = moving.ToList() })
            .Of<LiveUse>(ResultKind.Live).Select(second => second.Left!.InUse).OfType<bool>().ToList();

        Assert.Equal(isMeasured ? 200 : 0, seconds.Count);
        Assert.Equal(isMeasured ? 50 : 0, seconds.Count(inUse => inUse), tolerance: 4.0);
    }

    [Theory]
    [InlineData("healthy01", false, null)]
    [InlineData("healthy01", true, UseAlerts.MountingCorrected)]
    [InlineData("healthy14", true, UseAlerts.MountingDoubtful)]
    public void A_seated_day_with_a_backwards_sensor_is_corrected_or_not_counted(string person, bool isBackwards, string? alert)
    {
        var drinks = SharedData.ReadRecording(SharedData.PathOf($"data/drinking/{person}/wrist-right.csv.gz"));
        var (journal, mounting) = (new MemoryJournal(), Mounting.Parse(isBackwards ? "-x+z" : "+x+z")!);
        double? Run(int minutes, bool isConfigured = false)
        {
            var samples = Enumerable.Range(0, minutes * 60 * 25).Select(row =>
                new ImuSample(row / 25.0, mounting.ToSensor(drinks[4 * row % drinks.Length].AccelerationMps2)));
            Accuracy.Bench.Measure(new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = samples }, context =>
            {
                if (isConfigured) context.Mountings.Configure(Site.WristRight, mounting);
                return context with { Results = journal, History = journal, IsLive = true };
            }, TracedUse.OnlyArmUse);
            return journal.All<UseMinute>().Last(minute => minute.DurationS == 60).Right!.UseS;
        }

        var (atEnd, afterRestart, onceConfigured) = (Run(minutes: 40), Run(minutes: 2), Run(minutes: 2, isConfigured: true));

        Assert.Equal(alert, journal.All<Alert>().SingleOrDefault()?.Code);
        Assert.Equal(isBackwards, journal.All<UseMinute>().Exists(minute => minute.Right!.TurnedBeforeS > 600));
        Assert.All([atEnd, afterRestart], useS => Assert.True(alert == UseAlerts.MountingDoubtful ? useS is null : useS > 15));
        Assert.True(onceConfigured > 15);
    }

    [Fact]
    public void A_doubt_is_not_ended_by_movement_that_says_nothing()
    {
        var drinks = SharedData.ReadRecording(SharedData.PathOf("data/drinking/healthy14/wrist-right.csv.gz"));
        var backwards = Mounting.Parse("-x+z")!;

        // Half an hour of drinks, and then as long of sliding a level hand to and fro.
        var samples = Enumerable.Range(0, 3600 * 25).Select(row => new ImuSample(row / 25.0, row < 1800 * 25
            ? backwards.ToSensor(drinks[4 * row % drinks.Length].AccelerationMps2)
            : new(0.1 * Math.Sin(row), Math.Sin(row / 5.0), Units.GravityMps2 + 0.1 * Math.Cos(row))));

        Assert.Equal(0, Day(new() { [Site.WristRight] = samples }).Right!.MeasuredMinutes);
    }

    [Fact]
    public void A_sensor_that_reads_1_g_only_with_the_hand_raised_is_not_measured_only_then()
    {
        var drinks = SharedData.ReadRecording(SharedData.PathOf("data/drinking/healthy01/wrist-right.csv.gz"));
        var samples = Enumerable.Range(0, 3000 * 50).Select(row => new ImuSample(
            row / 50.0,
            drinks[2 * row % drinks.Length].AccelerationMps2 + Vec3.UnitZ * (row < 600 * 50 ? 0.45 * Units.GravityMps2 : 0)));

        var inUse = LabelledRecording.Run(new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = samples })
            .Of<LiveUse>(ResultKind.Live).ConvertAll(second => second.Right!.InUse);

        Assert.All(inUse[60..600], second => Assert.Null(second));
        Assert.All(inUse[^500..], second => Assert.NotNull(second));
    }

    [Fact]
    public async Task Counts_are_those_of_the_published_steps_in_scipy()
    {
        var samples = SharedData.ReadRecording(SharedData.PathOf("data/full-body/forearm_left.csv.gz"))[..9000];
        var theirs = await PythonOracle.AskAsync<double[]>(
            "scipy",
            samples.Select(sample => Enumerable.Range(0, 3).Select(axis => sample.AccelerationMps2[axis] / Units.GravityMps2)),
            """
            from scipy import signal
            b = [-0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420, 0.036493718347760,
                 -0.011893961934740, -0.022917390623150, -0.006788163862310]
            a = [1, -3.63367395910957, 5.03689812757486, -3.09612247819666, 0.50620507633883, 0.32421701566682,
                 -0.15685485875559, 0.01949130205890]
            g = signal.resample_poly(np.array(given) - given[0], 3, 10, axis=0)
            level = abs(signal.lfilter(b, a, g, axis=0)) * 17.127404
            level = np.floor(np.where(level < 4, 0, np.minimum(level, 128)))
            answer = np.linalg.norm(np.floor(level.reshape(-1, 3, 3).mean(1)).reshape(-1, 10, 3).sum(1), axis=1)
            """);

        var ours = LabelledRecording.Run(new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristLeft] = samples })
            .Of<UseMinute>().SelectMany(minute => minute.Left!.Counts!).ToList();

        Assert.InRange(theirs.Sum(), 2000, 50_000);
        Assert.Equal(theirs.Sum(), ours.Sum(), tolerance: 0.01 * theirs.Sum());
        Assert.All(theirs.Zip(ours), second => Assert.Equal(second.First, second.Second, tolerance: 8 + 0.03 * second.First));
    }

    private static UseDay Day(Dictionary<Site, IEnumerable<ImuSample>> samples) =>
        Assert.Single(LabelledRecording.Run(samples).Of<UseDay>());
}
