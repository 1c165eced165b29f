using Gateway.Motion;

namespace Gateway.Sensors.Clocks;

/// <summary>Carries a sensor's own timestamps over to the steady clock, slewing and never stepping as the estimate improves.</summary>
/// <param name="rates">The rates to expect.</param>
/// <param name="lastTimeS">The time of the sensor's last sample before this connection.</param>
internal sealed class SensorClock(SampleRates rates, double lastTimeS) : ISampleClock
{
    /// <summary>The first arrivals may all be delayed, so samples wait this long for a fresh one.</summary>
    private const double WarmUpS = 0.5;

    private const double MostSlew = 0.01;

    /// <summary>How much further a timestamp may advance than the steady clock did, and still be believed.</summary>
    private const double MostJumpS = 2;

    private const int DoubtsBeforeRestart = 3, MostHeld = 2000;

    /// <summary>Arrivals that stay this late for this long mean that the sensor's clock stood still.</summary>
    private const double StoodStillS = 0.5, StoodStillForS = 3;

    /// <summary>Only a recording played fast gets this far ahead of its arrivals. It keeps its own spacing.</summary>
    private const double RacingS = 1;

    private readonly OffsetEnvelope _envelope = new();
    private readonly List<ImuSample> _held = [];
    private double _lastS = lastTimeS, _offsetS = double.NaN, _releasedSensorS;
    private double _sensorS = double.NaN, _shortestStepS = double.MaxValue;
    private double _beganS, _arrivedS, _freshS;
    private int _doubts;

    public long LostSamples { get; private set; }

    /// <summary>Steady seconds gained for each second of the sensor's.</summary>
    public double Drift => _envelope.Drift;

    private bool IsWarm => !double.IsNaN(_offsetS);

    private double PeriodS => 1 / rates.ConfirmedHz ?? Math.Min(_shortestStepS, 1);

    public void Add(ReadOnlySpan<ImuSample> samples, double arrivalS, bool isOneBehind, List<ImuSample> timed)
    {
        if (IsWarm && arrivalS - _freshS > StoodStillForS) Restart(timed);
        foreach (ref readonly var sample in samples)
        {
            if (Follows(sample.TimeS, arrivalS, timed)) _held.Add(sample);
        }

        if (_held.Count == 0) return;
        var newestS = _sensorS + (isOneBehind && _shortestStepS < 1 ? PeriodS : 0);
        _envelope.Add(newestS, arrivalS);
        if (arrivalS - newestS - _envelope.OffsetS(newestS) < StoodStillS) _freshS = arrivalS;
        if (IsWarm || arrivalS - _beganS >= WarmUpS || _held.Count >= MostHeld) Flush(timed);
    }

    public void Flush(List<ImuSample> timed)
    {
        if (_held.Count == 0) return;
        if (!IsWarm)
        {
            _releasedSensorS = _held[0].TimeS;
            _offsetS = Math.Max(_envelope.OffsetS(_releasedSensorS), _lastS + PeriodS - _releasedSensorS);
        }

        foreach (var sample in _held)
        {
            var (stepS, errorS) = (sample.TimeS - _releasedSensorS, _envelope.OffsetS(sample.TimeS) - _offsetS);
            if (errorS > -RacingS) _offsetS += Drift * stepS + Math.Clamp(errorS - Drift * stepS, -MostSlew * stepS, MostSlew * stepS);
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
        if (stepS <= 0 || stepS > arrivalS - _arrivedS + MostJumpS)
        {
            if (stepS == 0 || ++_doubts < DoubtsBeforeRestart) return false;
            Restart(timed);
        }

        if (double.IsNaN(_sensorS))
        {
            _beganS = _freshS = arrivalS;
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
        _offsetS = _sensorS = double.NaN;
    }
}
