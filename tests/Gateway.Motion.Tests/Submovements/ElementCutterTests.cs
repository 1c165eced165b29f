using Gateway.Motion.Submovements;

namespace Gateway.Motion.Tests.Submovements;

public class ElementCutterTests
{
    [Fact]
    public void A_sine_gives_half_waves_with_their_closed_form_and_none_for_the_unfinished_ends()
    {
        var elements = Cut(3.2, timeS => 0.5 * Math.Sin(Math.PI * (timeS - 0.504)));

        Assert.Equal([1, -1], elements.Select(element => element.Direction));
        Assert.Equal(0.504, elements[0].StartS, 1e-4);
        Assert.All(elements, element =>
        {
            Assert.Equal(1, element.DurationS, 1e-4);
            Assert.Equal(1 / Math.PI, element.DistanceM, 1e-4);
            Assert.Equal(0.5, element.PeakSpeedMps, 1e-3);
            Assert.Equal(Math.PI / 2 * Math.Sin(Math.PI * 10 / 49), element.Shape[10], 2e-3);
            Assert.Equal(1, element.Shape.Peaks());
            Assert.Equal(0.5, element.Shape.PeakPosition(), 0.011);
        });
    }

    [Theory]
    [InlineData(0.045, 1)]
    [InlineData(0.2, 0.007)]
    [InlineData(16, 1)]
    public void Elements_that_are_too_brief_too_small_or_endless_are_dropped(double durationS, double peakMps) =>
        Assert.Empty(Cut(5 * durationS, timeS => peakMps * Math.Sin(Math.PI * timeS / durationS)));

    [Fact]
    public void An_element_ends_when_the_wrist_comes_to_rest_though_its_velocity_keeps_its_sign()
    {
        var element = Assert.Single(Cut(9, timeS => 0.001 + (timeS is > 1 and < 2 ? Math.Sin(Math.PI * (timeS - 1)) : 0)));

        Assert.Equal(1, element.DurationS, 0.02);
    }

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(0.5, 3)]
    public void A_hesitation_is_a_peak_and_a_ripple_is_not(double depth, int peaks)
    {
        var elements = Cut(2.5, timeS => Math.Sin(Math.PI * timeS) * (1 - depth * Math.Cos(6 * Math.PI * timeS)));

        Assert.Equal(peaks, elements[^1].Shape.Peaks());
    }

    private static List<Element> Cut(double durationS, Func<double, double> velocityMps)
    {
        var (cutter, elements) = (new ElementCutter(), new List<Element>());
        for (var tick = 0; tick < Grid.Ticks(durationS); tick++)
        {
            var alongX = Vec3.UnitX * velocityMps(Grid.TimeS(tick));
            cutter.Update(tick, new(VelocityState.Measured, alongX, null, tick == 0), elements);
        }

        return elements;
    }
}
