using Gateway.Motion;
using Gateway.Sensors.Decoding;

namespace Gateway.Sensors.Clocks;

/// <summary>
/// Times the samples of a sensor that sends no time. They are spaced evenly, and the spacing is steered so that the freshest
/// arrivals are neither early nor late: a radio can delay a sample, but never hurry one.
/// </summary>
/// <param name="rates">The rates to expect.</param>
/// <param name="lastTimeS">The time of the sensor's last sample before this connection.</param>
internal sealed class ArrivalClock(SampleRates rates, double lastTimeS) : ISampleClock
{
    // A critically damped loop, which settles in about ten seconds.
    private const double SteerEveryS = 0.5, PhaseTimeS = 2, RateTimeS = 4;

    /// <summary>An error beyond the jitter of fresh arrivals is a lost packet, and is made up faster.</summary>
    private const double JitterS = 0.025, CatchUpS = 1;

    /// <summary>
    /// Beyond this, arrivals mean a stall, a hole or another rate, and samples are held until it is clear which.
    /// </summary>
    private const double DoubtS = 0.1;

    private const double ConfirmRateS = 0.4, LearnRateS = 1, SameRate = 0.12;
    private const int FewestBursts = 4, MostHeld = 2000;

    /// <summary>The spacing is averaged over this long to tell how many samples it has made up for.</summary>
    private const double LossOverS = 8;

    private readonly List<ImuSample> _held = [];
    private readonly Bursts _bursts = new();
    private double _lastS = lastTimeS, _periodS, _stepS;
    private double _steeredAtS, _leastLateS = double.MaxValue;
    private double _spacedS, _spacedSamples;
    private bool _isRacing;

    public long LostSamples { get; private set; }

    private bool HasRate => _periodS > 0;

    public void Add(ReadOnlySpan<ImuSample> samples, double arrivalS, bool isOneBehind, List<ImuSample> timed)
    {
        _held.AddRange(samples);
        var arrived = _held.Count + (isOneBehind ? 1 : 0);
        var lateS = arrivalS - (_lastS + arrived * _stepS);
        _isRacing &= lateS < 0;
        if (HasRate && (_isRacing || Math.Abs(lateS) < DoubtS))
        {
            Release(_held.Count, timed);
            if (!_isRacing) Steer(lateS, arrivalS);
            return;
        }

        _bursts.Add(arrived, arrivalS);
        if (_held.Count >= MostHeld || HasHeldLongEnough()) Decide(timed);
    }

    public void Flush(List<ImuSample> timed)
    {
        while (_held.Count > 0) Decide(timed);
    }

    private bool HasHeldLongEnough() => _bursts.Count >= FewestBursts
        && (_bursts.SpanS >= LearnRateS || (_bursts.SpanS >= ConfirmRateS && IsPresentRate(_bursts.PeriodS())));

    /// <summary>Settles the rate and the time of what is held, and releases it up to the next hole.</summary>
    private void Decide(List<ImuSample> timed)
    {
        var measuredS = _bursts.PeriodS() ?? (_held.Count > rates.FastestRealHz * (_bursts.SpanS + 2) ? 0 : null);
        var isFirst = !HasRate;
        var isTooFast = measuredS < 1 / rates.FastestRealHz;
        if (measuredS is not null && !IsPresentRate(measuredS)) (_spacedS, _spacedSamples) = (0, 0);
        _stepS = _periodS = isTooFast ? 1 / rates.NominalHz : ChoosePeriodS(measuredS);
        (_steeredAtS, _leastLateS) = (_bursts.LastS, double.MaxValue);

        // A recording played fast, now or on an earlier connection, leaves sample time ahead of the clock. The backlog of a
        // long stall comes as fast, but only catches up with it.
        _isRacing = isTooFast || _lastS > _bursts.LastS + LearnRateS;
        if (_isRacing && isFirst) _lastS = Math.Max(_lastS + LearnRateS, _bursts.FirstS - _periodS);
        Release(_isRacing ? _held.Count : Anchor(isFirst), timed);
    }

    /// <summary>Moves the clock to the freshest held arrival, and returns how many samples come before the next hole.</summary>
    private int Anchor(bool isFirst)
    {
        var originS = _bursts.OriginS(_periodS);
        var onTime = Math.Min(_held.Count, _bursts.SamplesBeforeHole(originS + DoubtS, _periodS));
        if (originS >= _lastS)
        {
            if (!isFirst) LostSamples += (long)Math.Round((originS - _lastS) / _periodS);
            _lastS = originS;
        }
        else
        {
            // The sensor sped up, and the samples before these were spread over their time. Wrong times are worse than none.
            var overlap = Math.Min(onTime, (int)((_lastS - originS) / _periodS));
            Remove(overlap);
            (LostSamples, onTime) = (LostSamples + overlap, onTime - overlap);
        }

        return onTime;
    }

    private bool IsPresentRate(double? periodS) => HasRate && periodS is { } known && Math.Abs(known / _periodS - 1) < SameRate;

    private double ChoosePeriodS(double? measuredS)
    {
        if (measuredS is not { } periodS) return HasRate ? _periodS : 1 / rates.NominalHz;
        if (IsPresentRate(periodS)) return _periodS;
        var nearestHz = rates.PossibleHz.MinBy(rateHz => Math.Abs(rateHz * periodS - 1));
        return Math.Abs(nearestHz * periodS - 1) < SameRate ? 1 / nearestHz : periodS;
    }

    private void Steer(double lateS, double arrivalS)
    {
        _leastLateS = Math.Min(_leastLateS, lateS);
        if (arrivalS - _steeredAtS < SteerEveryS) return;
        _periodS *= 1 + _leastLateS * SteerEveryS / (RateTimeS * RateTimeS);
        var beyondJitterS = _leastLateS - Math.Clamp(_leastLateS, -JitterS, JitterS);
        _stepS = _periodS * (1 + _leastLateS / PhaseTimeS + beyondJitterS / CatchUpS);
        (_steeredAtS, _leastLateS) = (arrivalS, double.MaxValue);
    }

    private void Release(int count, List<ImuSample> timed)
    {
        var kept = Math.Exp(-count * _stepS / LossOverS);
        (_spacedS, _spacedSamples) = (_spacedS * kept + count * _stepS, _spacedSamples * kept + count);
        var rateHz = _spacedSamples / _spacedS;
        var loss = ImuSample.LossAt(rateHz, rates.SettingFor(rateHz));
        for (var index = 0; index < count; index++)
        {
            _lastS += _stepS;
            if (Decoded.IsPlaceOfLostSample(_held[index])) LostSamples++;
            else timed.Add(_held[index] with { TimeS = _lastS, UnplacedLoss = loss });
        }

        Remove(count);
    }

    private void Remove(int count)
    {
        _held.RemoveRange(0, count);
        _bursts.Remove(_held.Count == 0 ? int.MaxValue : count);
    }
}
