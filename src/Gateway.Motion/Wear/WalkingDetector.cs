using Gateway.Motion.Signals;

namespace Gateway.Motion.Wear;

/// <summary>
/// Finds walking in the trunk's rise and fall: three or more bounces at a steady, human pace. It uses no particular axis, so
/// the sensor's mounting does not matter.
/// </summary>
internal sealed class WalkingDetector
{
    private const int RateHz = 20, TicksPerSample = Grid.RateHz / RateHz, LeastSteps = 3;
    private const double LowPassHz = 3;

    /// <summary>
    /// From trough to peak. A slow hemiparetic walk gives about 1 m/s²; leaning to reach gives less, and no rhythm.
    /// </summary>
    private const double LeastBounceMps2 = 0.6;

    private const double ShortestStepS = 0.3, LongestStepS = 1.4;

    /// <summary>A hemiparetic step can last nearly twice as long as the other leg's.</summary>
    private const double MostStepRatio = 2;

    private readonly VectorFilter _lowPass = new(Butterworth.LowPass(2, LowPassHz, RateHz));
    private double _nowS = double.NegativeInfinity;
    private double _sumMps2, _extremeMps2, _extremeAtS, _lastStepAtS, _lastStepS;
    private int _ticks, _steps;
    private bool _isRising;

    /// <summary>The walk goes on until a step is overdue.</summary>
    public bool IsWalking => _steps >= LeastSteps && _nowS - _lastStepAtS < MostStepRatio * _lastStepS + ShortestStepS;

    /// <summary>Takes a reading of the sternum that is present.</summary>
    public void Update(double timeS, in SiteReading reading)
    {
        var sizeMps2 = reading.Sample.AccelerationMps2.Length;
        if (timeS - _nowS > ShortestStepS)
        {
            _lowPass.SettleAt(Vec3.UnitX * sizeMps2);
            (_sumMps2, _ticks, _steps, _isRising, _extremeMps2) = (0, 0, 0, false, sizeMps2);
        }

        _nowS = timeS;
        _sumMps2 += sizeMps2;
        if (++_ticks < TicksPerSample) return;
        FollowBounce(_lowPass.Update(Vec3.UnitX * (_sumMps2 / TicksPerSample)).X);
        (_sumMps2, _ticks) = (0, 0);
    }

    private void FollowBounce(double sizeMps2)
    {
        var onwardMps2 = _isRising ? sizeMps2 - _extremeMps2 : _extremeMps2 - sizeMps2;
        if (onwardMps2 is <= 0 and > -LeastBounceMps2) return;
        if (onwardMps2 <= 0)
        {
            if (_isRising) CountStep(_extremeAtS);
            _isRising = !_isRising;
        }

        (_extremeMps2, _extremeAtS) = (sizeMps2, _nowS);
    }

    private void CountStep(double atS)
    {
        var stepS = atS - _lastStepAtS;
        if (_steps > 0 && stepS < ShortestStepS) return;

        var keepsPace = _steps < 2 || Math.Max(stepS, _lastStepS) <= MostStepRatio * Math.Min(stepS, _lastStepS);
        _steps = _steps == 0 || stepS > LongestStepS ? 1 : keepsPace ? Math.Min(_steps + 1, LeastSteps) : 2;
        (_lastStepAtS, _lastStepS) = (atS, stepS);
    }
}
