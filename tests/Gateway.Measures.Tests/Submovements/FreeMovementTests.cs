using System.Text.Json;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Orientation;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Submovements;

public class FreeMovementTests
{
    [Fact]
    public void A_minute_of_free_movement_gives_every_feature_and_a_bell_shaped_homogeneous_set()
    {
        var person = new SimulatedPerson(new PersonSettings { HasMagnetometer = true }, Activity.FreeMovement(70, Side.Left));
        var movement = FreeMovementAnalysis.Measure(Fuse(person.Samples(Site.WristLeft)), Fuse(person.Samples(Site.Sternum)));

        Assert.Equal(
            (true, null, true, 116), (movement.MovedEnough, movement.Shortfall, movement.BodyFrame, movement.Features!.Count));
        Assert.InRange(movement.HomogeneousFraction!.Value, 0.3, 0.99);
        Assert.InRange(movement.HomogeneousShape!.Index().MaxBy(point => point.Item).Index, 20, 29);
        Assert.Null(ElementPacking.FindFault(movement));
    }

    [Fact]
    public void Features_of_a_sway_have_their_closed_form_and_any_number_of_elements_fits_in_a_record()
    {
        var movement = FreeMovementAnalysis.Measure(Fuse(SubmovementMeasureTests.Swaying(1200)), []);

        Assert.False(movement.BodyFrame);
        Assert.InRange(movement.ElementCount, 2398, 2400);
        Assert.Equal(0.5, movement.Features!["all.durationS.p50"], 0.002);
        Assert.Equal(1 / Math.PI, movement.Features["all.meanSpeedMps.p50"], 0.003);
        Assert.Equal(2, movement.Features["elementsPerS"], 0.1);
        Assert.InRange(JsonSerializer.SerializeToUtf8Bytes(movement, ElementsJson.Default.FreeMovement).Length, 0, 200_000);
    }

    [Theory]
    [InlineData(0, 0.5, true, "Only 0 s")]
    [InlineData(30, 0.5, true, "Keep going")]
    [InlineData(60, 0.5, false, "gyroscope")]
    [InlineData(60, 0, true, "moved for 0 s")]
    [InlineData(90, 0.055, true, "too small")]
    public void Too_little_movement_gives_a_reason_and_no_features(
        double durationS, double peakMps, bool hasGyroscope, string reason)
    {
        var readings = Fuse(SubmovementMeasureTests.Swaying(durationS, peakMps));
        if (!hasGyroscope) readings = Array.ConvertAll(readings, reading => reading with { Orientation = null });
        var movement = FreeMovementAnalysis.Measure(readings, []);

        Assert.Equal((false, null, null), (movement.MovedEnough, movement.Features, movement.Elements));
        Assert.Contains(reason, movement.Shortfall);
    }

    private static SiteReading[] Fuse(IEnumerable<ImuSample> samples)
    {
        var filter = new DefaultFilter();
        return
        [
            .. samples.Select(sample => new SiteReading
            {
                IsPresent = true,
                Sample = sample,
                Orientation = filter.Update(sample),
                HeadingIsMagnetic = filter.HeadingIsMagnetic,
            }),
        ];
    }
}
