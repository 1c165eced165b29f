using System.Text;
using CsCheck;
using Gateway.Accuracy;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Recorded;
using Gateway.Simulation.Person;

namespace Gateway.Pipeline.Tests.Stages;

public class AligningTests
{
    private const Site Wrist = Site.WristRight;

    [Theory]
    [InlineData(25, 0.03)]
    [InlineData(50, 0.003)]
    [InlineData(60, 0.002)]
    [InlineData(100, 0.001)]
    [InlineData(102.4, 0.001)]
    [InlineData(200, 0.003)]
    [InlineData(1000, 0.004)]
    public void Any_rate_lands_on_the_grid_close_to_the_true_signal(double rateHz, double toleranceRadps)
    {
        var (readings, faults) = Run(Swing.Samples(4, rateHz, startS: 0.0037));

        Assert.InRange(readings.Count, 398, 400);
        Assert.Equal(new SignalFaults(), faults);
        Assert.All(readings[5..^5], reading => Assert.Equal(
            Swing.At(reading.Sample.TimeS).AngularRateRadps.X, reading.Sample.AngularRateRadps.X, toleranceRadps));
    }

    [Fact]
    public void A_recording_on_the_grid_passes_unchanged() =>
        Assert.Equal(Swing.Samples(3), Run(Swing.Samples(3)).Readings.Select(reading => reading.Sample));

    [Fact]
    public void Vibration_above_the_grids_rate_does_not_fold_into_movement()
    {
        var shaken = Swing.Samples(2, rateHz: 800).ConvertAll(sample => sample with
        {
            AccelerationMps2 = sample.AccelerationMps2 + Vec3.UnitX * Math.Cos(2 * Math.PI * 101 * sample.TimeS),
        });

        Assert.All(Run(shaken).Readings[2..^2], reading => Assert.InRange(reading.Sample.AccelerationMps2.X, -0.02, 0.02));
    }

    [Fact]
    public void A_short_gap_is_bridged_and_a_long_one_ends_the_segment()
    {
        var samples = Swing.Samples(6);
        samples.RemoveRange(400, 30);
        samples.RemoveRange(200, 3);

        var (readings, faults) = Run(samples);

        Assert.Equal(new SignalFaults { BridgedGaps = 1, LongGaps = 1 }, faults);
        Assert.Equal([2, 2.01, 2.02], readings.Where(each => each.Sample.IsBridged).Select(each => each.Sample.TimeS));
        Assert.Equal([0, 4.3], readings.Where(each => each.StartsSegment).Select(each => each.Sample.TimeS));
        Assert.Equal(601 - 30, readings.Count);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(1e30)]
    public void An_impossible_value_is_counted_and_never_reaches_the_filter(double value)
    {
        var samples = Swing.Samples(6);
        samples[200] = samples[200] with { AccelerationMps2 = new(value, 0, 9.8) };
        samples[300] = samples[300] with { AngularRateRadps = new(0, value, 0) };
        samples[400] =
            samples[400] with { MagneticFieldUt = new(value, 0, 0), Marks = SampleMarks.Gyroscope | SampleMarks.Magnetometer };

        var (readings, faults) = Run(samples);

        Assert.Equal(new SignalFaults { Invalid = 2, BridgedGaps = 2 }, faults);
        AssertOrientationIsTrue(readings);
    }

    [Fact]
    public void A_frozen_sensor_is_left_out_from_its_first_repeat()
    {
        var samples = Swing.Samples(9);
        for (var i = 301; i < 500; i++) samples[i] = samples[300] with { TimeS = samples[i].TimeS };

        var (readings, faults) = Run(samples);

        Assert.Equal(new SignalFaults { Frozen = 199, LongGaps = 1 }, faults);
        Assert.DoesNotContain(readings, reading => reading.Sample.TimeS is > 3.001 and < 4.999);
        AssertOrientationIsTrue(readings);
    }

    [Fact]
    public void A_lone_spike_is_bridged()
    {
        var samples = Swing.Samples(6);
        samples[200] = samples[200] with { AccelerationMps2 = new(150, 0, 9.8) };
        samples[300] = samples[300] with { AngularRateRadps = new(0, 30, 0) };

        var (readings, faults) = Run(samples);

        Assert.Equal(new SignalFaults { Invalid = 2, BridgedGaps = 2 }, faults);
        AssertOrientationIsTrue(readings);
    }

    [Theory]
    [InlineData("frozen gyroscope", 0, 0, 1)]
    [InlineData("frozen accelerometer", 1, 0, 0)]
    [InlineData("doubled range", 0, 1, 0)]
    [InlineData("degrees", 0, 1, 0)]
    public void One_chip_that_goes_wrong_in_real_movement_is_flagged(string fault, int frozen, int wrongUnits, int noGyroscope)
    {
        var samples =
            SharedData.ReadRecording(SharedData.PathOf("data/orientation/10_undisturbed_slow_translation_A.csv.gz"))[..8000];
        var stuck = samples[5000];

        var faults = Run([.. samples.Select((sample, row) => row <= 5000 ? sample : fault switch
        {
            "frozen gyroscope" => sample with { AngularRateRadps = stuck.AngularRateRadps },
            "frozen accelerometer" => sample with { AccelerationMps2 = stuck.AccelerationMps2 },
            "doubled range" => sample with { AccelerationMps2 = sample.AccelerationMps2 * 2 },
            _ => sample with { AngularRateRadps = sample.AngularRateRadps * Units.DegPerRad },
        })]).Faults;

        static int IsMost(long count) => count > 2000 ? 1 : 0;
        Assert.Equal(
            (frozen, wrongUnits, noGyroscope),
            (IsMost(faults.Frozen), IsMost(faults.WrongUnits), IsMost(faults.WithoutGyroscope)));
    }

    [Fact]
    public void No_sample_of_the_real_recordings_is_left_out() => Assert.All(
        from folder in new[] { "data/orientation", "data/full-body" }
        from path in Directory.GetFiles(SharedData.PathOf(folder), "*.csv.gz")
        where !path.Contains("truth")
        select path,
        path =>
        {
            var pipeline = new RecordedPipeline(new MeasureContext([Wrist], new CollectedResults()), []);
            pipeline.RunAsync(_ => SharedData.ReadRecording(path), CancellationToken.None).GetAwaiter().GetResult();
            Assert.Equal(new SignalFaults(), pipeline.Counts(Wrist).Snapshot());
        });

    [Fact]
    public void A_steady_turn_and_a_slide_without_turning_are_not_stuck_gyroscopes()
    {
        var times = Enumerable.Range(0, 800).Select(tick => Grid.TimeS(tick)).ToList();
        var turning = times.ConvertAll(t => Swing.At(t) with
        {
            AccelerationMps2 = new Vec3(0, Math.Sin(t), Math.Cos(t)) * Units.GravityMps2,
            AngularRateRadps = Vec3.UnitX,
        });
        var sliding = times.ConvertAll(t => Swing.At(t) with
        {
            AccelerationMps2 = new(3 * Math.Sin(Math.PI * t), 0, Units.GravityMps2),
            AngularRateRadps = default,
        });

        Assert.Equal(new SignalFaults(), Run(turning).Faults);
        Assert.Equal(new SignalFaults(), Run(sliding).Faults);
    }

    [Fact]
    public void Repeated_frames_and_a_coarse_sensor_at_rest_are_not_frozen()
    {
        var doubled = Swing.Samples(3)
            .ConvertAll(sample => Swing.At(Math.Floor(sample.TimeS * 50 + 1e-6) / 50) with { TimeS = sample.TimeS });
        var resting =
            Swing.Samples(5).ConvertAll(sample => Swing.At(0) with { TimeS = sample.TimeS, AngularRateRadps = default });

        Assert.Equal(doubled, Run(doubled).Readings.Select(reading => reading.Sample));
        Assert.Equal(resting, Run(resting).Readings.Select(reading => reading.Sample));
    }

    [Theory]
    [InlineData(1 / 9.81)]
    [InlineData(0.5)]
    [InlineData(2)]
    [InlineData(8)]
    public void A_sensor_that_does_not_read_1_g_at_rest_gives_nothing(double scale)
    {
        var samples = Swing.Samples(3).ConvertAll(sample =>
            sample with { AccelerationMps2 = sample.AccelerationMps2 * scale, AngularRateRadps = sample.AngularRateRadps / 100 });

        var (readings, faults) = Run(samples);

        Assert.Empty(readings);
        Assert.Equal(new SignalFaults { WrongUnits = 301 }, faults);
    }

    [Fact]
    public void Time_that_runs_backwards_is_counted_and_left_out()
    {
        var samples = Swing.Samples(3);
        samples.InsertRange(200, samples[100..110]);

        var (readings, faults) = Run(samples);

        Assert.Equal(new SignalFaults { TimeBackwards = 10 }, faults);
        Assert.Equal(Swing.Samples(3), readings.Select(reading => reading.Sample));
    }

    [Fact]
    public void A_flat_top_is_marked_as_saturation_and_a_round_one_is_not()
    {
        const double Range = 250 * Units.RadPerDeg;
        var fast = Swing.Samples(3).ConvertAll(sample => sample with { AngularRateRadps = sample.AngularRateRadps * 1.5 });
        var clipped = fast.ConvertAll(
            sample => sample with { AngularRateRadps = new(Math.Clamp(sample.AngularRateRadps.X, -Range, Range), 0, 0) });

        Assert.Equal(0, Run(fast).Faults.Saturated);
        Assert.All(Run(clipped).Readings[2..], reading =>
            Assert.Equal(Math.Abs(reading.Sample.AngularRateRadps.X) > 0.998 * Range, reading.Sample.IsSaturated));
    }

    [Fact]
    public void Sites_that_start_and_end_apart_share_one_unbroken_run_of_ticks()
    {
        var log = new MomentLog();

        Bench.Measure(
            new Dictionary<Site, IEnumerable<ImuSample>>
            {
                [Wrist] = Swing.Samples(2),
                [Site.Sternum] = Swing.Samples(3, 60, startS: 10),
            },
            measures: _ => [log]);

        Assert.Equal(Enumerable.Range(0, 1301).Select(tick => (long)tick), log.Ticks);
        Assert.Equal((201, 301), (log.Of(Wrist).Count, log.Of(Site.Sternum).Count));
        Assert.True(log.IsFinished);
    }

    [Fact]
    public void Results_do_not_depend_on_how_the_input_is_cut_into_batches()
    {
        var person = new SimulatedPerson(
            new PersonSettings(), Activity.Rest(3), Activity.Drink(Side.Right, 2), Activity.Chores(45), Activity.Walk(10));
        var random = new Random(7);
        IEnumerable<ImuSample> Damaged(Site site, double rateHz) =>
        [
            .. from sample in person.Samples(site, rateHz)
               where random.NextDouble() > 0.01 && (site != Site.WristLeft || sample.TimeS is < 30 or > 33)
               select random.NextDouble() < 0.002 ? sample with { AccelerationMps2 = new(double.NaN, 0, 0) } : sample,
        ];
        var samples = new Dictionary<Site, IEnumerable<ImuSample>>
        {
            [Site.WristLeft] = Damaged(Site.WristLeft, 200),
            [Wrist] = Damaged(Wrist, 60),
            [Site.UpperArmRight] = Damaged(Site.UpperArmRight, 100),
            [Site.Sternum] = Damaged(Site.Sternum, 50),
        };
        static MeasureContext Drinking(MeasureContext context) =>
            context with { RecordedTask = "drinking", Patient = new() { AffectedSide = Side.Right } };
        List<string> Results(int samplesInBatch) =>
        [
            .. Bench.Measure(samples, Drinking, samplesInBatch: samplesInBatch).All
                .Select(result => $"{result.Kind} {result.Name} {result.Stamp} {Encoding.UTF8.GetString(result.Json)}"),
        ];

        var whole = Results(100_000);

        Assert.All(
            [RecordKinds.UseMinute, RecordKinds.ElementsMinute, RecordKinds.Repetition],
            kind => Assert.Contains(whole, result => result.StartsWith("Record " + kind, StringComparison.Ordinal)));
        Assert.Equal(whole, Results(1));
        Gen.Int[2, 3000].ForEach(8, samplesInBatch => Assert.Equal(whole, Results(samplesInBatch)));
    }

    private static void AssertOrientationIsTrue(List<SiteReading> readings) => Assert.All(readings[^100..], reading =>
    {
        var up = reading.Orientation!.Value.Rotate(Swing.At(reading.Sample.TimeS).AccelerationMps2);
        Assert.InRange(up.AngleToRad(Vec3.UnitZ) * Units.DegPerRad, 0, 2);
    });

    private static (List<SiteReading> Readings, SignalFaults Faults) Run(List<ImuSample> samples)
    {
        var log = new MomentLog();
        var pipeline = new RecordedPipeline(new MeasureContext([Wrist], new CollectedResults()), [log]);
        pipeline.RunAsync(_ => samples, CancellationToken.None).GetAwaiter().GetResult();
        return (log.Of(Wrist), pipeline.Counts(Wrist).Snapshot());
    }
}
