using CsCheck;
using Gateway.Motion;
using Gateway.Sensors.Clocks;
using Gateway.Sensors.Tests.Vendors;

namespace Gateway.Sensors.Tests.Clocks;

public sealed class ArrivalClockTests
{
    private readonly ArrivalClock _clock = new(ClockBench.Rates(), 0);
    private readonly ClockBench _bench;

    public ArrivalClockTests() => _bench = new(_clock);

    [Theory]
    [InlineData(99.3, 4)]
    [InlineData(10, 1)]
    [InlineData(29, 1)]
    [InlineData(50, 2)]
    [InlineData(200, 8)]
    public void Samples_get_their_true_times_whatever_the_real_rate(double rateHz, int perPacket)
    {
        _bench.Stream(120, rateHz, perPacket, readyS => Math.Ceiling(readyS / 0.015) * 0.015);

        Assert.InRange(_bench.WorstErrorS, 0, 0.05);
        Assert.InRange(_bench.WorstErrorAfter(40), 0, 0.01);
        Assert.Equal(0, _clock.LostSamples);
    }

    [Theory]
    [InlineData(0.24)]
    [InlineData(5)]
    public void A_stall_whose_backlog_arrives_leaves_no_trace(double stallS)
    {
        _bench.Stream(20, 100, arrival: readyS => readyS > 15 ? Math.Max(readyS, 15 + stallS) : readyS);

        Assert.Equal(2000, _bench.Timed.Count);
        Assert.InRange(_bench.WorstErrorS, 0, 0.001);
    }

    [Fact]
    public void A_backlog_too_long_to_hold_does_not_put_the_clock_ahead()
    {
        _bench.Stream(80, 100, arrival: readyS => readyS > 15 ? Math.Max(readyS, 60 + (readyS - 15) / 30) : readyS);

        Assert.Equal(8000, _bench.Timed.Count);
        Assert.InRange(_bench.WorstErrorS, 0, 0.02);
    }

    [Theory]
    [InlineData(5, 0.2)]
    [InlineData(5, 3)]
    [InlineData(0.2, 0.5)]
    public void Samples_that_never_arrive_leave_a_hole_of_their_length_in_their_place(double afterS, double holeS)
    {
        _bench.Stream(afterS, 100);
        _bench.NowS += holeS;
        _bench.Stream(5, 100);

        Assert.InRange(_bench.WorstErrorS, 0, 0.001);
        Assert.Equal(Math.Round(100 * holeS), _clock.LostSamples);
    }

    [Theory]
    [InlineData(10, 100)]
    [InlineData(100, 50)]
    public void A_change_of_rate_is_followed_within_seconds(double fromHz, double toHz)
    {
        _bench.Stream(5, fromHz, 1);
        _bench.Stream(10, toHz, 1);

        Assert.InRange(_bench.WorstErrorS, 0, 0.16);
        Assert.InRange(_bench.WorstErrorAfter(16), 0, 0.02);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    [InlineData(1e6)]
    public void A_recording_played_fast_keeps_its_nominal_spacing(double speed)
    {
        _bench.Stream(60, 100, arrival: readyS => 10 + readyS / speed);

        Assert.Equal(6000, _bench.Timed.Count);
        Assert.All(_bench.StepsS, stepS => Assert.Equal(0.01, stepS, 1e-9));
    }

    [Fact]
    public void Times_go_on_rising_after_a_connection_that_ran_ahead_of_the_clock()
    {
        var bench = new ClockBench(new ArrivalClock(ClockBench.Rates(), lastTimeS: 300));
        bench.Stream(5, 100);

        Assert.Equal(500, bench.Timed.Count);
        Assert.True(bench.Timed[0].TimeS > 300.5);
    }

    [Fact]
    public void The_arrivals_of_a_real_sensor_give_even_times_and_one_hole_where_it_stalled()
    {
        var timed = new List<ImuSample>();
        var items = Captures.Items("witmotion-ble-100hz");
        foreach (var arrivalS in items.Select(item => 10 + item.GetProperty("t_s").GetDouble()))
            _clock.Add(Enumerable.Repeat(new ImuSample(double.NaN, new(arrivalS, 0, 0)), 4).ToArray(), arrivalS, false, timed);
        _clock.Flush(timed);

        Assert.Equal(288, timed.Count);
        Assert.All(timed, sample => Assert.InRange(sample.AccelerationMps2.X - sample.TimeS, -0.01, 0.3));
        var stepsS = timed.Zip(timed.Skip(1), (earlier, later) => later.TimeS - earlier.TimeS).ToList();
        Assert.InRange(Assert.Single(stepsS, stepS => stepS is < 0.0098 or > 0.0102), 0.12, 0.16);
    }

    [Fact]
    public void Any_arrivals_give_rising_times_and_no_more_samples_than_came() =>
        Gen.Select(Gen.Int[1, 40], Gen.OneOf(Gen.Double[0, 0.05], Gen.Double[0, 3])).Array[1, 300].ForEach(
            300,
            packets =>
            {
                var (clock, timed, arrivalS) = (new ArrivalClock(ClockBench.Rates(), 0), new List<ImuSample>(), 1.0);
                foreach (var (count, waitS) in packets) clock.Add(new ImuSample[count], arrivalS += waitS, count % 2 == 0, timed);
                clock.Flush(timed);
                Assert.InRange(timed.Count, 1, packets.Sum(packet => packet.Item1));
                Assert.DoesNotContain(timed.Zip(timed.Skip(1)), pair => !(pair.Second.TimeS > pair.First.TimeS));
            });
}
