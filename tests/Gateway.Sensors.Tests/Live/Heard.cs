using System.Collections.Concurrent;
using Gateway.Motion;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>All that one sensor delivered.</summary>
internal sealed class Heard(Func<string> evidence) : ISensorListener
{
    public ConcurrentQueue<ImuSample> Samples { get; } = [];

    public ConcurrentQueue<SensorCondition> Conditions { get; } = [];

    public ConcurrentQueue<string> Alerts { get; } = [];

    public void OnSamples(ReadOnlySpan<ImuSample> samples)
    {
        foreach (var sample in samples) Samples.Enqueue(sample);
    }

    public void OnCondition(SensorCondition condition) => Conditions.Enqueue(condition);

    public void OnAlert(string code, string message) => Alerts.Enqueue($"{code}: {message}");

    public Task UntilAsync(Func<bool> condition, string what) =>
        Eventually.True(condition, what, () => $"{Samples.Count} samples, {Conditions.LastOrDefault()}\n{evidence()}");

    /// <summary>Waits for a condition, past or to come.</summary>
    public async Task<SensorCondition> ConditionAsync(Func<SensorCondition, bool> wanted, string what)
    {
        await UntilAsync(() => Conditions.Any(wanted), what);
        return Conditions.First(wanted);
    }

    public Task<SensorCondition> ProblemAsync(string words) =>
        ConditionAsync(
            condition => condition.Problem?.Contains(words, StringComparison.Ordinal) == true, $"a problem with '{words}'");

    /// <summary>Waits for more samples, and checks that all so far are the pose that was played, at rising times.</summary>
    public async Task StreamsAsync(int more = 50)
    {
        var wanted = Samples.Count + more;
        await UntilAsync(() => Samples.Count >= wanted && Conditions.Last().State == LinkState.Streaming, "samples");
        var samples = Samples.ToArray();
        Assert.All(samples.Zip(samples.Skip(1)), pair => Assert.True(pair.Second.TimeS > pair.First.TimeS));
        Assert.All(samples, sample =>
        {
            Assert.InRange((sample.AccelerationMps2 - Playing.Pose.AccelerationMps2).Length, 0, 0.02);
            Assert.InRange((sample.AngularRateRadps - Playing.Pose.AngularRateRadps).Length, 0, 0.003);
            if (sample.HasMagnetometer) Assert.InRange((sample.MagneticFieldUt - Playing.Pose.MagneticFieldUt).Length, 0, 0.2);
        });
    }

    /// <summary>Waits until the latest samples are spaced for a rate. A stalled test machine only delays that.</summary>
    public Task SpacedForAsync(double rateHz) => UntilAsync(
        () => Samples.TakeLast(11).ToArray() is { Length: 11 } last
            && Math.Abs(10 / (last[^1].TimeS - last[0].TimeS) / rateHz - 1) < 0.03,
        $"samples at {rateHz} Hz");
}
