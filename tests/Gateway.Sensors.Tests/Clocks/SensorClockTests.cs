using Gateway.Sensors.Clocks;

namespace Gateway.Sensors.Tests.Clocks;

public sealed class SensorClockTests
{
    private readonly SensorClock _clock = new(ClockBench.Rates(), 0);
    private readonly ClockBench _bench;

    public SensorClockTests() => _bench = new(_clock);

    [Theory]
    [InlineData(100e-6)]
    [InlineData(-0.02)]
    [InlineData(0.02)]
    public void Drift_is_estimated_for_a_crystal_and_for_an_RC_oscillator(double drift)
    {
        _bench.Stream(120, 100, arrival: readyS => readyS * (1 + drift));

        Assert.Equal(drift, _clock.Drift, 1e-6);
        Assert.Equal(_bench.NowS * (1 + drift), _bench.Timed[^1].TimeS, 0.001);
    }

    [Fact]
    public void Lost_samples_leave_a_hole_and_are_counted()
    {
        _bench.Stream(2, 100);
        _bench.NowS += 0.12;
        _bench.Stream(2, 100);

        Assert.Equal(12, _clock.LostSamples);
        Assert.InRange(_bench.WorstErrorS, 0, 1e-6);
    }

    [Theory]
    [InlineData(-400)]
    [InlineData(9000)]
    public void A_lone_wild_timestamp_loses_only_its_sample(double errorS)
    {
        _bench.Stream(2, 100, 1);
        _bench.SensorOffsetS += errorS;
        _bench.Stream(0.01, 100, 1);
        _bench.SensorOffsetS -= errorS;
        _bench.Stream(2, 100, 1);

        Assert.Equal(400, _bench.Timed.Count);
        Assert.InRange(_bench.WorstErrorS, 0, 1e-6);
    }

    [Theory]
    [InlineData(-400)]
    [InlineData(-0.7)]
    [InlineData(1.5)]
    [InlineData(9000)]
    public void A_clock_that_is_reset_is_followed(double jumpS)
    {
        _bench.Stream(20, 100);
        _bench.SensorOffsetS += jumpS;
        _bench.Stream(4, 100);

        Assert.InRange(_bench.Timed.Count, 2390, 2400);
        Assert.InRange(_bench.WorstErrorS, 0, 0.011);
    }

    [Fact]
    public void A_clock_that_stood_still_is_caught_up_with()
    {
        _bench.Stream(20, 100);
        (_bench.NowS, _bench.SensorOffsetS) = (_bench.NowS + 1, _bench.SensorOffsetS - 1);
        _bench.Stream(10, 100);

        Assert.InRange(_bench.WorstErrorAfter(35), 0, 0.001);
    }

    [Fact]
    public void A_long_stall_whose_backlog_arrives_leaves_no_trace()
    {
        _bench.Stream(30, 100, arrival: readyS => readyS > 20 ? Math.Max(readyS, 26) : readyS);

        Assert.InRange(_bench.WorstErrorS, 0, 0.001);
    }

    [Fact]
    public void A_recording_played_fast_keeps_its_own_spacing()
    {
        _bench.Stream(60, 100, arrival: readyS => 10 + readyS / 20);

        Assert.Equal(6000, _bench.Timed.Count);
        Assert.Equal(59.99, _bench.Timed[^1].TimeS - _bench.Timed[0].TimeS, 0.05);
    }

    [Fact]
    public void A_counter_wraps_forwards_and_steps_back_without_wrapping()
    {
        var counter = new WrappingCounter(1 << 16);

        Assert.Equal([65530, 65540, 65535, 95536], new long[] { 65530, 4, 65535, 30000 }.Select(counter.Unwrap));
    }
}
