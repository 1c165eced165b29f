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
    // A critically damped loop, which looks once a second and settles in about ten.
    private const double SteerEveryS = 1, PhaseTimeS = 2, RateTimeS = 4;

    /// <summary>Beyond this, arrivals mean a stall, a hole or another rate, and samples are held until it is clear which.</summary>
    private const double DoubtS = 0.15;

    private const double ConfirmRateS = 0.4, LearnRateS = 1, SameRate = 0.2, NearestRate = 0.06;
    private const int MostHeld = 2000;

    private readonly List<ImuSample> _held = [];
    private readonly Bursts _bursts = new();
    private double _lastS = lastTimeS, _periodS, _stepS;
    private double _steeredAtS, _leastLateS = double.MaxValue;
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
            Release(timed);
            if (!_isRacing) Steer(lateS, arrivalS);
            return;
        }

        _bursts.Add(arrived, arrivalS);
        if (_held.Count >= MostHeld || HasHeldLongEnough()) Flush(timed);
    }

    public void Flush(List<ImuSample> timed)
    {
        if (_held.Count == 0) return;
        var measuredS = _held.Count >= MostHeld && _bursts.Count < 3 ? 0 : _bursts.PeriodS();
        var isFirst = !HasRate;
        _isRacing = measuredS < 1 / rates.FastestRealHz;
        _stepS = _periodS = _isRacing ? 1 / rates.NominalHz : ChoosePeriodS(measuredS);
        (_steeredAtS, _leastLateS) = (_bursts.LastS, double.MaxValue);

        if (_isRacing) _lastS = Math.Max(_lastS + (isFirst ? LearnRateS : 0), _bursts.FirstS - _periodS);
        else Anchor(_bursts.OriginS(_periodS), isFirst);
        Release(timed);
    }

    private bool HasHeldLongEnough() =>
        _bursts.Count >= 3 && (_bursts.SpanS >= LearnRateS || _bursts.SpanS >= ConfirmRateS && IsPresentRate(_bursts.PeriodS()));

    private bool IsPresentRate(double? periodS) => HasRate && periodS is { } known && Math.Abs(known / _periodS - 1) < SameRate;

    private double ChoosePeriodS(double? measuredS)
    {
        if (measuredS is not { } periodS) return HasRate ? _periodS : 1 / rates.NominalHz;
        if (IsPresentRate(periodS) && _bursts.SpanS < LearnRateS) return _periodS;
        var nearestHz = rates.PossibleHz.MinBy(rateHz => Math.Abs(rateHz * periodS - 1));
        return Math.Abs(nearestHz * periodS - 1) < NearestRate ? 1 / nearestHz : periodS;
    }

    /// <summary>Moves the clock so that the first held sample falls one period after <paramref name="originS"/>.</summary>
    private void Anchor(double originS, bool isFirst)
    {
        var holeS = originS - _lastS;
        if (holeS < -LearnRateS && isFirst)
        {
            // An earlier recording played fast has left sample time ahead of the clock.
            (_lastS, _isRacing) = (_lastS + LearnRateS, true);
        }
        else if (holeS < 0)
        {
            // The sensor sped up, and the samples before these were spread over their time. Wrong times are worse than none.
            var overlap = Math.Min(_held.Count, (int)(-holeS / _periodS));
            _held.RemoveRange(0, overlap);
            LostSamples += overlap;
        }
        else
        {
            if (!isFirst) LostSamples += (long)Math.Round(holeS / _periodS);
            _lastS = originS;
        }
    }

    private void Steer(double lateS, double arrivalS)
    {
        _leastLateS = Math.Min(_leastLateS, lateS);
        if (arrivalS - _steeredAtS < SteerEveryS) return;
        _periodS *= 1 + _leastLateS * SteerEveryS / (RateTimeS * RateTimeS);
        _stepS = _periodS * (1 + _leastLateS / PhaseTimeS);
        (_steeredAtS, _leastLateS) = (arrivalS, double.MaxValue);
    }

    private void Release(List<ImuSample> timed)
    {
        foreach (var sample in _held)
        {
            _lastS += _stepS;
            if (Decoded.IsPlaceOfLostSample(sample)) LostSamples++;
            else timed.Add(sample with { TimeS = _lastS });
        }

        _held.Clear();
        _bursts.Clear();
    }
}
