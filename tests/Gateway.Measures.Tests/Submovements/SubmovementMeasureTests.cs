using CsCheck;
using Gateway.Accuracy;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Submovements;

public class SubmovementMeasureTests
{
    [Fact]
    public void Each_element_is_live_within_15_s_of_its_end_and_is_counted_in_one_minute()
    {
        var (results, delaysS) = (new CollectedResults(), new List<double>());
        var clock = new Clock();
        var watcher = new Watcher(result => delaysS.AddRange((result.Payload as ElementsLive)?.Elements.Select(element =>
            clock.TimeS - (element.Time - DateTime.UnixEpoch).TotalSeconds - element.DurationS) ?? []));
        Bench.Measure(
            Sensors((Site.WristLeft, Swaying(130))),
            context => context with { IsLive = true, Results = new ResultFanOut(results, watcher) },
            context => [clock, new SubmovementMeasure(context)]);

        var minutes = results.Of<ElementsMinute>().ConvertAll(minute => Assert.Single(minute.Wrists));
        Assert.InRange(delaysS.Max(), 0, 15);
        Assert.Equal([60, 60, 10], minutes.Select(minute => minute.MeasuredS));
        Assert.Equal(delaysS.Count, minutes.Sum(minute => minute.Count));
        Assert.InRange(results.All.Where(result => result.Kind == ResultKind.Record).Max(result => result.Json.Length), 0, 1000);
    }

    [Fact]
    public void A_minute_of_swaying_up_and_down_has_its_closed_form()
    {
        var minute = Measure(Sensors((Site.WristLeft, Swaying(130)))).Of<ElementsMinute>()[1].Wrists[0];

        Assert.Equal((120, 1, 0, null), (minute.Count, minute.SinglePeakFraction, minute.BodyFrameS, minute.Unmeasured));
        Assert.Equal(0.5, minute.MeanDurationS!.Value, 0.002);
        Assert.Equal(0.5 / Math.PI, minute.MeanDistanceM!.Value, 0.002);
        Assert.Equal(Math.PI / 2, minute.MeanShape!.Max(), 0.02);
    }

    [Fact]
    public void The_open_minute_is_drafted_only_when_live()
    {
        var drafts = Measure(Sensors((Site.WristLeft, Swaying(50))), isLive: true).Of<ElementsMinute>(ResultKind.Draft);

        Assert.Equal([5.51, 13.51, 21.51, 29.51, 37.51], drafts.Select(draft => draft.Wrists[0].MeasuredS));
        Assert.Empty(Measure(Sensors((Site.WristLeft, Swaying(50)))).Of<ElementsMinute>(ResultKind.Draft));
    }

    [Fact]
    public void Missing_is_never_zero_and_a_silent_minute_has_no_record()
    {
        var still = Swaying(150, peakMps: 0).Where(sample => sample.TimeS is < 30 or >= 120);
        var withoutGyroscope = Swaying(50).Select(sample => sample with { Marks = SampleMarks.None });
        var results = Measure(Sensors((Site.WristLeft, still), (Site.WristRight, withoutGyroscope)));

        Assert.Equal([0, 2], results.All.Select(result => result.Stamp.Utc.Minute));
        Assert.Equal(
            [(30, 0, ElementGaps.NoSignal), (0, null, ElementGaps.NoGyroscope), (30, 0, null), (0, null, ElementGaps.NoSignal)],
            results.Of<ElementsMinute>().SelectMany(minute => minute.Wrists).Select(w => (w.MeasuredS, w.Count, w.Unmeasured)));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(true, 130)]
    [InlineData(false, 130)]
    public void Reaches_are_forwards_whichever_way_the_person_faces_if_the_body_frame_is_known(
        bool hasMagnetometer, double facingDeg)
    {
        var settings = new PersonSettings { HasMagnetometer = hasMagnetometer, FacingDeg = facingDeg };
        var person = new SimulatedPerson(settings, Activity.Rest(3), Activity.Reach(Side.Left, 3));
        var results = Measure(
            Sensors((Site.WristLeft, person.Samples(Site.WristLeft)), (Site.Sternum, person.Samples(Site.Sternum))),
            isLive: true);
        var elements = results.Of<ElementsLive>(ResultKind.Live).SelectMany(live => live.Elements).ToList();

        Assert.All(elements, element => Assert.Equal(hasMagnetometer, element.BodyFrame));
        Assert.Equal(hasMagnetometer ? ["ap", "ml", "rc"] : ["x", "y", "z"], elements.Select(e => e.Axis).Distinct().Order());
        if (!hasMagnetometer) return;
        var longest = elements.OrderByDescending(element => element.DistanceM).Take(6).OrderBy(element => element.Time);
        Assert.Equal(
            [("ap", 1), ("ap", -1), ("ap", 1), ("ap", -1), ("ap", 1), ("ap", -1)],
            longest.Select(e => (e.Axis, e.Direction)));
    }

    [Fact]
    public void Results_do_not_depend_on_how_the_input_is_cut_into_batches()
    {
        var samples = Sensors((Site.WristLeft, Swaying(20).Where(sample => sample.TimeS is < 8 or > 9).ToList()));
        var whole = Measure(samples, isLive: true).All.Select(result => result.Json).ToList();

        Gen.Int[1, 700].ForEach(
            5,
            size => Assert.Equal(whole, Measure(samples, isLive: true, size).All.Select(result => result.Json)));
    }

    /// <summary>A level sensor that goes up and down once a second.</summary>
    internal static IEnumerable<ImuSample> Swaying(double durationS, double peakMps = 0.5)
    {
        var random = new Random(1);
        return Enumerable.Range(0, Grid.Ticks(durationS)).Select(tick => Grid.TimeS(tick)).Select(timeS => new ImuSample(
            timeS,
            Vec3.UnitZ * (Units.GravityMps2 + peakMps * Math.Tau * Math.Sin(Math.Tau * timeS) + 0.01 * random.NextDouble()),
            Vec3.UnitZ * (0.001 * random.NextDouble()),
            Marks: SampleMarks.Gyroscope));
    }

    private static Dictionary<Site, IEnumerable<ImuSample>> Sensors(
        params (Site Site, IEnumerable<ImuSample> Samples)[] sensors) =>
        sensors.ToDictionary(sensor => sensor.Site, sensor => sensor.Samples);

    private static CollectedResults Measure(
        Dictionary<Site, IEnumerable<ImuSample>> samples, bool isLive = false, int batch = 512) =>
        Bench.Measure(samples, context => context with { IsLive = isLive }, context => [new SubmovementMeasure(context)], batch);

    private sealed class Clock : IMeasure
    {
        public double TimeS { get; private set; }

        public void Update(Moment moment) => TimeS = moment.TimeS;

        public void Finish() { }
    }

    private sealed class Watcher(Action<Result> see) : IResultSink
    {
        public void Add(Result result) => see(result);
    }
}
