using Gateway.Delivery;
using Gateway.Motion;
using Gateway.Sensors;

namespace Gateway.Worker.Checks;

/// <summary>Listens to one sensor for a few seconds, and judges its rate and whether it reads 1 g at rest.</summary>
internal sealed class SensorCheck(SensorSetup setup) : ISensorListener
{
    private const double ListenS = 4, RateTolerance = 0.1, GravityTolerance = 0.05, StillSpreadG = 0.03;
    private const int LowBatteryPercent = 20;

    private readonly Lock _lock = new();
    private readonly List<(double TimeS, double SizeG)> _readings = [];
    private SensorCondition _condition = new(LinkState.Connecting);

    private bool HasHeardEnough
    {
        get
        {
            lock (_lock)
                return _condition.State == LinkState.Faulty || (_condition.MeasuredRateHz is not null && HeardS >= ListenS);
        }
    }

    private double HeardS => _readings.Count > 0 ? _readings[^1].TimeS - _readings[0].TimeS : 0;

    public static async Task<IReadOnlyList<Finding>> RunAsync(
        LiveSensors sensors, IReadOnlyList<SensorSetup> setups, TimeSpan wait, CancellationToken cancel)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        stop.CancelAfter(wait + TimeSpan.FromSeconds(ListenS));
        var checks = setups.Select(setup => new SensorCheck(setup)).ToList();
        var listening = Task.WhenAll(setups.Zip(checks, (setup, check) => sensors.RunAsync(setup, check, stop.Token)));
        while (!listening.IsCompleted && !stop.IsCancellationRequested && !checks.TrueForAll(check => check.HasHeardEnough))
            await Task.Delay(TimeSpan.FromMilliseconds(100), CancellationToken.None);

        var findings = checks.ConvertAll(check => check.Judge());
        await stop.CancelAsync();
        await listening;
        cancel.ThrowIfCancellationRequested();
        return findings;
    }

    public void OnSamples(ReadOnlySpan<ImuSample> samples)
    {
        lock (_lock)
        {
            foreach (var sample in samples) _readings.Add((sample.TimeS, sample.AccelerationMps2.Length / Units.GravityMps2));
        }
    }

    public void OnCondition(SensorCondition condition)
    {
        lock (_lock) _condition = condition;
    }

    public void OnAlert(string code, string message)
    {
        lock (_lock) _condition = _condition with { Problem = message };
    }

    public Finding Judge()
    {
        lock (_lock)
        {
            return _condition is { State: LinkState.Streaming, MeasuredRateHz: { } rateHz } && _readings.Count > 1
                ? JudgeStream(rateHz)
                : new Finding(
                    false, "it does not stream", _condition.Problem ?? "Switch it on, charge it, and bring it near the gateway.");
        }
    }

    private Finding JudgeStream(double rateHz)
    {
        var recent =
            _readings.Where(reading => reading.TimeS > _readings[^1].TimeS - 2).Select(reading => reading.SizeG).ToList();
        var meanG = recent.Average();
        var isStill = Math.Sqrt(recent.Average(sizeG => Math.Pow(sizeG - meanG, 2))) < StillSpreadG * Math.Max(meanG, 1);
        var wantedHz = SensorProtocols.Find(setup.Protocol)!.RateFor(setup.RateHz)!.Value;
        var text = $"{rateHz:0.#} Hz, {meanG:0.00} g{(isStill ? " at rest" : " while moving")}"
            + (_condition.BatteryPercent is { } percent ? $", battery {percent} %" : "");
        var fix =
            Math.Abs(rateHz / wantedHz - 1) > RateTolerance
                ? $"It should send {wantedHz:0.#} Hz. "
                    + (_condition.Problem ?? "Bring it nearer, or set RateHz to what it can do.")
            : !isStill ? "Lay it down, and check again: 1 g can be tested only at rest."
            : !(Math.Abs(meanG - 1) <= GravityTolerance) ? "It should read 1 g. Reset and calibrate it with its maker's program."
            : _condition.BatteryPercent < LowBatteryPercent ? "Charge it."
            : null;
        return new Finding(fix is null, text, fix);
    }
}
