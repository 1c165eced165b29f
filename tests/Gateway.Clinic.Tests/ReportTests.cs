using Gateway.Messages;
using Gateway.Web.Reports;

namespace Gateway.Clinic.Tests;

public class ReportTests
{
    [Fact]
    public void A_day_long_timeline_stays_small_and_keeps_use_rest_and_no_signal_apart()
    {
        var timeline = new UseTimeline();

        // Eight hours each: in use for a quarter of the time, at rest, and without a signal.
        string[] patterns = [string.Concat(Enumerable.Repeat("urrr", 15)), new('r', 60), new('-', 60)];
        for (var minute = 0; minute < 1440; minute++)
            timeline.Add(60 * minute, new() { MeasuredS = 0, Pattern = patterns[minute / 480] });

        double? At(int hour) => timeline.Fractions[(int)(hour * 3600 / timeline.BinS)];
        Assert.InRange(timeline.Fractions.Count, 120, 240);
        Assert.Equal((0.25, 0, null), (At(4), At(12), At(20)));
    }

    [Fact]
    public void Rest_that_turns_out_to_be_a_sensor_on_the_table_is_no_longer_measured()
    {
        var timeline = new UseTimeline();
        timeline.Add(0, new ArmMinute { MeasuredS = 4, Pattern = "urrr" });

        timeline.Add(4, new ArmMinute { MeasuredS = 0, Pattern = "n", NotWornBeforeS = 2 });

        Assert.Equal([1, 0, null, null, null], timeline.Fractions);
    }
}
