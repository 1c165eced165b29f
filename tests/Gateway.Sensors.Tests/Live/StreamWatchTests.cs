using Gateway.Motion;
using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Sensors.Tests.Live;

public sealed class StreamWatchTests
{
    [Fact]
    public void The_rate_at_which_a_sensor_woke_up_is_no_part_of_its_measured_rate()
    {
        var time = new FakeTimeProvider();
        var clock = new SteadyClock(time);
        var session = new SensorSession(new(100, [10, 100]), 0, clock, new(), new Heard(() => ""));
        var arrive = session.Through(_ => session.Output.Samples.Add(new ImuSample(clock.NowS, Vec3.UnitX)));
        var watch = new StreamWatch(session);

        foreach (var rateHz in new[] { 10, 10, 100, 100, 100 })
        {
            for (var i = 0; i < rateHz; i++)
            {
                time.Advance(TimeSpan.FromSeconds(1.0 / rateHz));
                arrive([]);
            }

            Assert.True(watch.IsFlowing(isSetUp: rateHz == 100));
        }

        Assert.Equal(100, watch.Meter.RateHz!.Value, 0.01);
    }
}
