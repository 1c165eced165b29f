using Gateway.Accuracy.Clocks;

namespace Gateway.Pipeline.Tests.Clocks;

public sealed class ClockTargetTests
{
    [Fact]
    public void Sites_that_send_time_stay_within_10_ms_over_12_hours_of_drift_bursts_and_loss() =>
        Assert.InRange(ClockStudy.Measure(sendsTime: true, RadioDelay.Bursts, loss: 0.05).WorstMs, 0, 10);
}
