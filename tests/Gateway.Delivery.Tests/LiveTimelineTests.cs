using CsCheck;
using Gateway.Delivery.Clock;
using Gateway.Pipeline.Time;
using Gateway.Sensors;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Delivery.Tests;

public sealed class LiveTimelineTests
{
    [Fact]
    public void A_right_clock_gives_whole_minutes_of_UTC()
    {
        var pi = new Pi(Home.Noon.AddSeconds(40.25), synchronised: true);

        pi.Run(100);

        Assert.Equal(["12:00:00 20", "12:01:00 60", "12:02:00 20"], pi.Minutes);
        Assert.Equal(new Stamp(Home.Noon.AddSeconds(50.5), Unsure: false), pi.Timeline.StampAt(10.5));
    }

    [Fact]
    public void A_restart_within_a_minute_stamps_its_rest_with_a_time_of_its_own()
    {
        var pi = new Pi(Home.Noon.AddSeconds(25), synchronised: true, lastRecordUtc: Home.Noon);

        pi.Run(40);

        Assert.Equal(["12:00:25 35", "12:01:00 5"], pi.Minutes);
    }

    [Theory]
    [InlineData(-1800)]
    [InlineData(-1_770_000_000)]
    public void A_boot_in_the_past_goes_on_from_the_last_record_until_the_clock_is_stepped(double wrongByS)
    {
        var pi = new Pi(Home.Noon.AddSeconds(wrongByS), synchronised: false, lastRecordUtc: Home.Noon);

        pi.Run(90);
        pi.Set(Home.Noon.AddHours(3).AddSeconds(50), synchronised: true);
        pi.Run(70);

        Assert.Equal(["12:01:00 60 unsure", "12:02:00 30 unsure", "15:00:50 10", "15:01:00 60"], pi.Minutes);
    }

    [Fact]
    public void A_clock_that_was_right_all_along_becomes_sure_at_the_next_minute()
    {
        var pi = new Pi(Home.Noon, synchronised: false);

        pi.Run(10);
        pi.Set(Home.Noon.AddSeconds(10), synchronised: true);
        pi.Run(110);

        Assert.Equal(["12:00:00 60 unsure", "12:01:00 60"], pi.Minutes);
    }

    [Fact]
    public void A_small_step_back_repeats_no_minute()
    {
        var pi = new Pi(Home.Noon, synchronised: true);

        pi.Run(61);
        pi.Set(Home.Noon.AddSeconds(56), synchronised: true);
        pi.Run(124);

        Assert.Equal(["12:00:00 60", "12:01:00 60", "12:01:55 5 unsure", "12:02:00 60"], pi.Minutes);
    }

    [Fact]
    public void A_confirmed_clock_stays_sure_without_its_server_until_somebody_sets_it()
    {
        var pi = new Pi(Home.Noon, synchronised: true);

        pi.Set(Home.Noon, synchronised: false);
        pi.Run(70);
        pi.Set(Home.Noon.AddHours(-1), synchronised: false);
        pi.Run(110);

        Assert.Equal(["12:00:00 60", "12:01:00 60", "12:02:00 60 unsure"], pi.Minutes);
    }

    [Fact]
    public void Whatever_the_clock_does_an_answer_never_changes_and_no_minute_is_overfull_or_sure_twice()
    {
        var step = Gen.Select(Gen.Int[1, 150], Gen.OneOf(Gen.Int[-200, 200], Gen.Int[-100_000, 100_000]), Gen.Bool);
        step.Array[1, 7].ForEach(
            500,
            steps =>
            {
                var pi = new Pi(Home.Noon, synchronised: false);
                foreach (var (seconds, stepS, synchronised) in steps)
                {
                    pi.Set(pi.GetUtcNow().UtcDateTime.AddSeconds(stepS), synchronised);
                    pi.Run(seconds);
                }

                Assert.Equal(pi.Stamps, pi.Stamps.Select((_, second) => pi.Timeline.MinuteOf(second)).ToList());
                Assert.All(pi.Stamps.Where(stamp => !stamp.Unsure).CountBy(stamp => stamp),
                    minute => Assert.InRange(minute.Value, 1, 60));
                var begun =
                    pi.Stamps.Where((stamp, second) => !stamp.Unsure && (second == 0 || stamp != pi.Stamps[second - 1])).ToList();
                Assert.Equal(begun.Distinct(), begun);
            });
    }

    /// <summary>A machine whose wall clock can be set without touching its steady one.</summary>
    private sealed class Pi : TimeProvider
    {
        private DateTime _wallUtc;
        private bool _isSynchronised;
        private long _seconds;

        public Pi(DateTime wallUtc, bool synchronised, DateTime? lastRecordUtc = null)
        {
            Set(wallUtc, synchronised);
            Timeline = new LiveTimeline(new SteadyClock(this), () => _isSynchronised, lastRecordUtc, NullLogger.Instance);
        }

        public LiveTimeline Timeline { get; }

        /// <summary>The minute that each second was counted in.</summary>
        public List<Stamp> Stamps { get; } = [];

        public IEnumerable<string> Minutes => Stamps.CountBy(stamp => stamp)
            .Select(minute => $"{minute.Key.Utc:HH:mm:ss} {minute.Value}{(minute.Key.Unsure ? " unsure" : "")}");

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => _seconds;

        public override DateTimeOffset GetUtcNow() => _wallUtc;

        public void Set(DateTime wallUtc, bool synchronised) => (_wallUtc, _isSynchronised) = (wallUtc, synchronised);

        public void Run(int seconds)
        {
            for (var left = seconds; left > 0; left--)
            {
                (_seconds, _wallUtc) = (_seconds + 1, _wallUtc.AddSeconds(1));
                Stamps.Add(Timeline.MinuteOf(Stamps.Count));
            }
        }
    }
}
