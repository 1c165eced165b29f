using Gateway.Motion;

namespace Gateway.Sensors.Clocks;

/// <summary>
/// Carries a sensor's own timestamps over to the steady clock, slewing and never stepping as the estimate improves.
/// </summary>
/// <param name="rates">The rates to expect.</param>
/// <param name="lastTimeS">The time of the sensor's last sample before this connection.</param>
internal sealed class SensorClock(SampleRates rates, double lastTimeS) : ISampleClock
{
    /// <summary>The first arrivals may all be delayed, so samples wait this long for a fresh one.</summary>
    private const double WarmUpS = 0.5;

    private const double MostSlew = 0.01;

    /// <summary>A timestamp that jumps this far, to this far after its own arrival, is not believed.</summary>
    private const double MostJumpS = 0.25;

    private const int DoubtsBeforeRestart = 3, MostHeld = 2000;

    /// <summary>Arrivals that stay this late for this long mean that the sensor's clock stood still.</summary>
    private const double StoodStillS = 0.5, StoodStillForS = 3;

    /// <summary>Only a recording played fast gets this far ahead of its arrivals, at this speed. It keeps its spacing.</summary>
    private const double RacingS = 1, RacingSpeed = 1.2;

    private readonly OffsetEnvelope _envelope = new();
    private readonly List<ImuSample> _held = [];
    private double _lastS = lastTimeS, _offsetS = double.NaN, _releasedSensorS;
    private double _sensorS = double.NaN, _shortestStepS = double.MaxValue;
    private double _beganS, _firstSensorS, _arrivedS, _lateSinceS = double.NaN;
    private int _doubts;

    public long LostSamples { get; private set; }

    /// <summary>Steady seconds gained for each second of the sensor's.</summary>
    public double Drift => _envelope.Drift;

    private bool IsWarm => !double.IsNaN(_offsetS);

    private double PeriodS => 1 / rates.ConfirmedHz ?? Math.Min(_shortestStepS, 1);

    public void Add(ReadOnlySpan<ImuSample> samples, double arrivalS, bool isOneBehind, List<ImuSample> timed)
    {
        if (arrivalS - _lateSinceS > StoodStillForS) Restart(timed);
        foreach (ref readonly var sample in samples)
        {
            if (Follows(sample.TimeS, arrivalS, timed)) _held.Add(sample);
        }

        if (_held.Count == 0) return;
        var newestS = _sensorS + (isOneBehind && _shortestStepS < 1 ? PeriodS : 0);
        _envelope.Add(newestS, arrivalS);
        if (arrivalS - newestS - _envelope.OffsetS(newestS) < StoodStillS) _lateSinceS = double.NaN;
        else if (double.IsNaN(_lateSinceS)) _lateSinceS = arrivalS;
        if (IsWarm || arrivalS - _beganS >= WarmUpS || _held.Count >= MostHeld) Flush(timed);
    }

    public void Flush(List<ImuSample> timed)
    {
        if (_held.Count == 0) return;
        if (!IsWarm)
        {
            _releasedSensorS = _held[0].TimeS - PeriodS;
            _offsetS = Math.Max(_envelope.OffsetS(_releasedSensorS), _lastS - _releasedSensorS);
        }

        var isRacing = _sensorS - _firstSensorS > RacingSpeed * (_arrivedS - _beganS) + RacingS;
        foreach (var sample in _held)
        {
            var (stepS, errorS) = (sample.TimeS - _releasedSensorS, _envelope.OffsetS(sample.TimeS) - _offsetS);
            if (!isRacing) _offsetS += stepS * Math.Clamp(errorS / stepS, Drift - MostSlew, Drift + MostSlew);
            (_releasedSensorS, _lastS) = (sample.TimeS, sample.TimeS + _offsetS);
            timed.Add(sample with { TimeS = _lastS });
        }

        _held.Clear();
    }

    /// <summary>A lone wild timestamp loses its sample. Several in a row mean that the sensor's clock was reset.</summary>
    private bool Follows(double sensorS, double arrivalS, List<ImuSample> timed)
    {
        if (!double.IsFinite(sensorS)) return false;
        var stepS = sensorS - _sensorS;
        var isFromTheFuture = _envelope.IsEmpty || sensorS + _envelope.OffsetS(sensorS) > arrivalS + MostJumpS;
        if (stepS <= 0 || (stepS > MostJumpS && isFromTheFuture))
        {
            if (stepS == 0 || ++_doubts < DoubtsBeforeRestart) return false;
            Restart(timed);
        }

        if (double.IsNaN(_sensorS))
        {
            (_beganS, _firstSensorS) = (arrivalS, sensorS);
        }
        else
        {
            _shortestStepS = Math.Min(_shortestStepS, stepS);
            LostSamples += Math.Max(0, (long)Math.Round(stepS / PeriodS) - 1);
        }

        (_sensorS, _arrivedS, _doubts) = (sensorS, arrivalS, 0);
        return true;
    }

    private void Restart(List<ImuSample> timed)
    {
        if (_held.Count > 0) _envelope.Add(_sensorS, _arrivedS);
        Flush(timed);
        _envelope.Clear();
        _offsetS = _sensorS = _lateSinceS = double.NaN;
    }
}
