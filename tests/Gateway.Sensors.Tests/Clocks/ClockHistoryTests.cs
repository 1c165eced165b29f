using Gateway.Sensors.Clocks;

namespace Gateway.Sensors.Tests.Clocks;

public sealed class ClockHistoryTests
{
    private const double StartS = 1.8e9, Hour = 3600;

    private readonly ClockHistory _clock = new();

    [Fact]
    public void Drift_that_was_learnt_at_home_places_what_was_logged_on_both_sides_of_a_reset()
    {
        const double Fast = 1 + 50e-6;
        var random = new Random(1);
        for (var timeS = 0.0; timeS <= 24 * Hour; timeS += 600)
            _clock.Tie(1, new(timeS * Fast, StartS + timeS + 0.1 * (random.NextDouble() - 0.5)));

        // It leaves at 24 h, is reset at 39 h and is back at 54 h. Without the drift, both would be 2.7 s out.
        _clock.Tie(2, new(15 * Hour * Fast, StartS + 54 * Hour));

        Assert.All(
            [_clock.ToUtc(1, 39 * Hour * Fast), _clock.ToUtc(2, 0)],
            placed => Assert.True(placed.IsSure && Math.Abs(placed.UtcS - StartS - 39 * Hour) < 0.15));
        Assert.False(_clock.ToUtc(3, 0).IsSure);
        Assert.InRange(_clock.Runs[0].Ties.Count, 2, 32);
    }

    [Fact]
    public void Thinning_the_ties_keeps_a_change_of_drift()
    {
        static double SensorS(double timeS) => timeS + 100e-6 * Math.Max(0, timeS - 50 * Hour);
        for (var timeS = 0.0; timeS <= 100 * Hour; timeS += 600) _clock.Tie(1, new(SensorS(timeS), StartS + timeS));

        for (var timeS = 0.0; timeS <= 100 * Hour; timeS += 1000)
            Assert.Equal(StartS + timeS, _clock.ToUtc(1, SensorS(timeS)).UtcS, 1e-3);
    }

    [Fact]
    public void A_clock_that_stood_still_makes_only_the_time_between_two_ties_unsure()
    {
        foreach (var (sensorS, timeS) in new[] { (0, 0), (600, 600), (1200, 5000), (1800, 5600) })
            _clock.Tie(1, new(sensorS, StartS + timeS));

        Assert.Equal((StartS + 300, true), _clock.ToUtc(1, 300));
        Assert.False(_clock.ToUtc(1, 900).IsSure);
        Assert.Equal((StartS + 5300, true), _clock.ToUtc(1, 1500));
    }

    [Fact]
    public void A_clock_that_went_back_under_the_same_id_vouches_for_nothing_earlier()
    {
        _clock.Tie(1, new(5000, StartS));
        _clock.Tie(1, new(100, StartS + 600));

        Assert.False(_clock.ToUtc(1, 50).IsSure);
        Assert.Equal((StartS + 650, true), _clock.ToUtc(1, 150));
    }
}
