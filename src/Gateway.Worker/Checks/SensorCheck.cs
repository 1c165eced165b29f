using Gateway.Delivery;
using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Capturing;

namespace Gateway.Worker.Checks;

/// <summary>Listens to one sensor, and judges its rate and whether it reads 1 g at rest.</summary>
internal sealed class SensorCheck(SensorSetup setup, CaptureWriter? capture) : ISensorListener, ITrafficListener
{
    public const double ListenS = 4;

    private const double RateTolerance = 0.1, StillSpreadG = 0.03, MostLostFraction = 0.01, LongestGapS = 1;
    private const int LowBatteryPercent = 20;

    private readonly Lock _lock = new();
    private readonly List<ImuSample> _samples = [];
    private SensorCondition _condition = new(LinkState.Connecting);

    /// <summary>The time of the latest sample when the rate was first measured, which is after the sensor's set-up.</summary>
    private double? _settledS;

    public SensorSetup Setup => setup;

    /// <summary>A busy machine can hold a second of samples back, so a rate that is off gets twice as long.</summary>
    public bool HasHeardEnough
    {
        get
        {
            lock (_lock)
            {
                return _condition.State is LinkState.Faulty or LinkState.Recording
                    || (_condition.MeasuredRateHz is { } rateHz && _samples.Count > 0
                        && _samples[^1].TimeS - _settledS >= (IsRateRight(rateHz) ? ListenS / 2 : 2 * ListenS));
            }
        }
    }

    private double WantedHz => SensorProtocols.Find(setup.Protocol)!.RateFor(setup.RateHz)!.Value;

    public void OnSamples(ReadOnlySpan<ImuSample> samples)
    {
        lock (_lock) _samples.AddRange(samples);
    }

    public void OnCondition(SensorCondition condition)
    {
        lock (_lock)
        {
            _condition = condition;
            if (condition.MeasuredRateHz is not null && _samples.Count > 0) _settledS ??= _samples[^1].TimeS;
        }
    }

    public void OnAlert(string code, string message)
    {
        lock (_lock) _condition = _condition with { Problem = message };
    }

    public void OnTraffic(TrafficKind kind, string channel, ReadOnlySpan<byte> bytes) =>
        capture?.Add(setup.Site, kind, channel, bytes);

    /// <summary>Takes what a gateway last knew of this sensor's log, for one that is not heard now.</summary>
    public Finding Judge(LogStatus? lastKnown)
    {
        lock (_lock)
        {
            if (_condition is { State: LinkState.Streaming, MeasuredRateHz: { } rateHz } && _samples.Count > 1)
                return JudgeStream(rateHz);
            if (_condition.State == LinkState.Recording)
                return WithChargeAndLog("in reach and recording on board, so it does not stream", null);
            if (_condition.State != LinkState.Faulty && lastKnown is { IsRecording: true }) return lastKnown.Unheard().Judge();
            var fix = _condition.Problem ?? "Switch it on, charge it, and bring it near the gateway.";
            return new(false, _condition.State == LinkState.Faulty ? "it does not stream" : "no signal", fix);
        }
    }

    /// <summary>Judges all that has come since the set-up: its loss, its extremes, and each position it lay in.</summary>
    /// <param name="endS">When the capture ended, on the samples' clock.</param>
    public List<Finding> JudgeCapture(double endS)
    {
        List<ImuSample> samples;
        lock (_lock) samples = _samples.FindAll(sample => sample.TimeS >= _settledS);
        if (samples.Count < 2) return [];

        // A sensor that fell silent and never came back has a gap with no sample after it.
        var times = samples.ConvertAll(sample => sample.TimeS);
        if (endS - times[^1] > LongestGapS) times.Add(endS);
        var steps = times.Zip(times.Skip(1), (beforeS, nowS) => nowS - beforeS).Order().ToList();
        var spanS = times[^1] - times[0];
        var lost = steps.Sum(stepS => Math.Max(0, Math.Round(stepS / steps[steps.Count / 2]) - 1));
        var lostFraction = lost / (lost + steps.Count);
        var isWhole = lostFraction <= MostLostFraction && steps[^1] <= LongestGapS && IsRateRight(steps.Count / spanS);
        var extremes = $"at most {samples.Max(sample => sample.AccelerationMps2.Length) / Units.GravityMps2:0.0} g and "
            + $"{samples.Max(sample => sample.AngularRateRadps.Length) * Units.DegPerRad:0} °/s, "
            + $"{samples.Count(sample => sample.IsSaturated)} samples clipped";
        return
        [
            new(
                isWhole,
                $"{steps.Count / spanS:0.#} Hz over {spanS:0} s, {100 * lostFraction:0.0} % lost, longest gap {steps[^1]:0.00} s",
                isWhole ? null : "Move the gateway nearer, keep it off 2.4 GHz Wi-Fi, or lower RateHz."),
            new(true, extremes),
            .. PoseCheck.Judge(samples).DefaultIfEmpty(PoseCheck.NeverStill),
        ];
    }

    private bool IsRateRight(double rateHz) => Math.Abs(rateHz / WantedHz - 1) <= RateTolerance;

    private Finding JudgeStream(double rateHz)
    {
        var recent = _samples.Where(sample => sample.TimeS > _samples[^1].TimeS - 2)
            .Select(sample => sample.AccelerationMps2.Length / Units.GravityMps2).ToList();
        var meanG = recent.Average();
        var isStill = Math.Sqrt(recent.Average(sizeG => Math.Pow(sizeG - meanG, 2))) < StillSpreadG * Math.Max(meanG, 1);
        var fix =
            !IsRateRight(rateHz)
                ? $"It should send {WantedHz:0.#} Hz. "
                    + (_condition.Problem ?? "Bring it nearer, or set RateHz to what it can do.")
            : !isStill ? "Lay it down, and check again: 1 g can be tested only at rest."
            : !(Math.Abs(meanG - 1) <= PoseCheck.GravityTolerance) ? "It should read 1 g. Calibrate it with its maker's program."
            : null;
        return WithChargeAndLog($"{rateHz:0.#} Hz, {meanG:0.00} g{(isStill ? " at rest" : " while moving")}", fix);
    }

    private Finding WithChargeAndLog(string text, string? fix)
    {
        if (_condition.BatteryPercent is { } percent) text += $", battery {percent} %";
        if (_condition.BatteryPercent < LowBatteryPercent) fix ??= "Charge it.";
        if (LogStatus.Of(setup, _condition) is { } log) (text, fix) = (text + log.Details, fix ?? log.MemoryFix);
        return new(fix is null, text, fix);
    }
}
