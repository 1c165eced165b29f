using Gateway.Accuracy;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Fusion;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>A sensor with known faults is laid in known poses, and the measures must see the truth.</summary>
public sealed class SensorCalibrationTests
{
    private static readonly Faults Poor = new(new(0.3, -0.5, 2.4), new(0.02, -0.015, 0.03), new(0.03, -0.05, 0.02));
    private static readonly Faults Other = new(new(-0.2, 0.2, -0.1), new(0, 0.01, -0.01), new(-0.01, 0.01, 0));

    private static readonly Vec3[] Sides = [Vec3.UnitZ, Vec3.UnitX, Vec3.UnitY, -Vec3.UnitZ, -Vec3.UnitX, -Vec3.UnitY];
    private static readonly Vec3 Unseen = new Vec3(1, -2, 2) / 3;

    private readonly MemoryJournal _journal = new();

    [Fact]
    public void Six_sides_correct_a_pose_that_was_never_seen_and_each_change_starts_a_segment()
    {
        var seen = Run(Poor, [.. Sides, Unseen]);

        Assert.InRange(ErrorMps2(seen[^1], Unseen), 0, 0.03);
        Assert.InRange(seen[^1].Sample.AngularRateRadps.Length, 0, 0.001);
        Assert.InRange(seen.Count(reading => reading.StartsSegment), 2, 6);
        Assert.All(seen.Zip(seen.Skip(1)).Where(pair => !pair.Second.StartsSegment), pair =>
            Assert.InRange(Math.Abs(pair.First.Sample.AngularRateRadps.Y - pair.Second.Sample.AngularRateRadps.Y), 0, 0.02));
        Assert.Equal(UseAlerts.SensorMiscalibrated, Assert.Single(_journal.All<Alert>()).Code);
    }

    [Fact]
    public void An_axis_that_was_seen_from_one_side_only_is_left_alone()
    {
        var seen = Run(Other, [Vec3.UnitZ, Vec3.UnitY, -Vec3.UnitY, Vec3.UnitZ, Vec3.UnitZ])[^1].Sample.AccelerationMps2;

        var raw = Other.Read(Vec3.UnitZ);
        Assert.InRange((seen - raw with { Y = 0 }).Length, 0, 0.03);
    }

    [Fact]
    public void A_good_sensor_is_never_interrupted() =>
        Assert.Single(Run(new(new(0.02, 0, -0.02), default, new(0.002, 0, 0)), Sides), reading => reading.StartsSegment);

    [Theory]
    [InlineData("first", true)]
    [InlineData("second", false)]
    public void What_was_learnt_holds_from_the_first_sample_after_a_restart_unless_the_address_is_new(string address, bool holds)
    {
        Run(Poor, Sides);

        var seen = Run(Poor, [Unseen], address);

        Assert.Equal(holds, ErrorMps2(seen[0], Unseen) < 0.03);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Another_sensor_on_the_same_port_sheds_the_correction_within_a_quarter_of_a_minute(bool hasGyroscope)
    {
        Run(Poor, Sides);

        var seen = Run(Other, [Vec3.UnitZ], hasGyroscope: hasGyroscope);

        Assert.InRange((seen[0].Sample.AccelerationMps2 - Other.Read(Vec3.UnitZ)).Length, 1, 5);
        Assert.InRange((seen[1500].Sample.AccelerationMps2 - Other.Read(Vec3.UnitZ)).Length, 0, 0.03);
    }

    [Fact]
    public void Nothing_changes_while_it_is_held_and_what_was_learnt_meanwhile_is_used_afterwards()
    {
        var seen = Run(Poor, [.. Sides, Unseen, Unseen], heldTicks: 7 * 4000);

        Assert.Single(seen[..(7 * 4000)], reading => reading.StartsSegment);
        Assert.InRange((seen[(7 * 4000) - 1].Sample.AccelerationMps2 - Poor.Read(Unseen)).Length, 0, 0.03);
        Assert.InRange(ErrorMps2(seen[^1], Unseen), 0, 0.03);
    }

    [Fact]
    public void An_assessment_holds_it_from_start_to_end()
    {
        List<bool> held = [];

        new Assessments.GuidedSession(Activity.Rest(6)) { OnTick = (context, _) => held.Add(context.Calibrations.IsHeld) }
            .Start(2, """{"task":"reach","side":"left"}""").Cancel(4).Run();

        Assert.Equal([false, true, false], [held[100], held[300], held[500]]);
    }

    [Fact]
    public void An_offset_added_to_a_real_wrist_at_rest_in_real_postures_never_makes_it_worse()
    {
        foreach (var recording in Accuracy.ArmUse.LabelledRecording.Postures)
        {
            var real = recording.Samples[Site.WristRight].ToList();
            var (plain, off) = (LastCorrected(real), LastCorrected(real.ConvertAll(sample =>
                sample with { AccelerationMps2 = sample.AccelerationMps2 + Other.OffsetMps2 })));

            Assert.InRange((plain - real[^1].AccelerationMps2).Length, 0, 0.15);
            Assert.InRange((off - plain).Length, 0, Other.OffsetMps2.Length + 0.01);
        }

        Vec3 LastCorrected(List<ImuSample> samples) =>
            Watch(samples, "none", 0, new MemoryJournal())[^1].Sample.AccelerationMps2;
    }

    [Fact]
    public void Learning_and_measuring_use_allocate_nothing_for_a_sample_that_gives_no_message()
    {
        var context = new MeasureContext([Site.WristRight], new CollectedResults());
        var (fusion, use, moment) = (new SiteFusion(Site.WristRight, context), new ArmUseMeasure(context), new Moment());
        var (bytes, segments) = (0L, 0);

        for (; moment.Tick < 30_000; moment.Tick++)
        {
            var sample = new ImuSample(moment.TimeS, Other.Read(Sides[moment.Tick / 4000 % Sides.Length]));
            var before = GC.GetAllocatedBytesForCurrentThread();
            fusion.Update(new(sample, isPresent: true, startsSegment: moment.Tick == 0), moment);
            var afterFusion = GC.GetAllocatedBytesForCurrentThread();
            use.Update(moment);
            var after = (moment.Tick + 1) % Grid.RateHz == 0 ? afterFusion : GC.GetAllocatedBytesForCurrentThread();
            if (moment.Tick > 5000) bytes += after - before;
            if (moment[Site.WristRight].StartsSegment) segments++;
        }

        Assert.Equal((0, true), (bytes, segments > 1));
    }

    private static double ErrorMps2(in SiteReading reading, Vec3 up) =>
        (reading.Sample.AccelerationMps2 - up * Units.GravityMps2).Length;

    private static List<SiteReading> Watch(List<ImuSample> samples, string address, int heldTicks, MemoryJournal journal)
    {
        List<SiteReading> seen = [];
        Bench.Measure(
            new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = samples },
            context =>
            {
                (context.Calibrations[Site.WristRight], context.Calibrations.IsHeld) = (address, heldTicks > 0);
                return context with { Results = journal, History = journal, IsLive = true };
            },
            context => [new Watcher(seen, context, heldTicks)]);
        return seen;
    }

    /// <summary>Forty seconds in each pose.</summary>
    private List<SiteReading> Run(
        Faults faults, Vec3[] ups, string address = "first", int heldTicks = 0, bool hasGyroscope = true)
    {
        var random = new Random(1);
        Vec3 Noise(double size) =>
            new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5) * size;

        // The gyroscope shows no turn between poses, and it repeats nothing, so nothing looks stuck.
        var samples = Enumerable.Range(0, ups.Length * 4000).Select(tick => hasGyroscope
            ? new ImuSample(
                Grid.TimeS(tick), faults.Read(ups[tick / 4000]) + Noise(0.02), faults.BiasRadps + Noise(0.001),
                Marks: SampleMarks.Gyroscope)
            : new(Grid.TimeS(tick), faults.Read(ups[tick / 4000]) + Noise(0.02)));
        return Watch([.. samples], address, heldTicks, _journal);
    }

    private sealed record Faults(Vec3 OffsetMps2, Vec3 ScaleError, Vec3 BiasRadps)
    {
        public Vec3 Read(Vec3 up) => OffsetMps2
            + new Vec3(up.X * (1 + ScaleError.X), up.Y * (1 + ScaleError.Y), up.Z * (1 + ScaleError.Z)) * Units.GravityMps2;
    }

    private sealed class Watcher(List<SiteReading> seen, PipelineContext context, int heldTicks) : IMeasure
    {
        public void Update(Moment moment)
        {
            if (moment[Site.WristRight].IsPresent) seen.Add(moment[Site.WristRight]);
            if (moment.Tick == heldTicks) context.Calibrations.IsHeld = false;
        }

        public void Finish()
        {
            // It has nothing to give.
        }
    }
}
