using Gateway.Motion.Signals;

namespace Gateway.Motion.Wear;

/// <summary>
/// Finds walking in the trunk's rise and fall: three or more bounces at a human pace, with a trunk that keeps its lean. It
/// uses no particular axis, so the sensor's mounting does not matter.
/// </summary>
/// <param name="leastBounceMps2">From trough to peak, after the low-pass.</param>
internal sealed class WalkingDetector(double leastBounceMps2 = WalkingDetector.LeastBounceMps2)
{
    /// <summary>Chosen on people after stroke who walk, and healthy ones who cycle.</summary>
    public const double LeastBounceMps2 = 0.3;

    private const int RateHz = 20, TicksPerSample = Grid.RateHz / RateHz, LeastSteps = 3;

    /// <summary>
    /// Above this the filter integrates twice, so that a bounce is judged by its height: 0.3 m/s² is 8 mm. A slow walk and
    /// pedalling shake the trunk about as hard, but the one lifts it by centimetres and the other by millimetres.
    /// </summary>
    private const double BounceHz = 1;

    private const double ShortestStepS = 0.25, LongestStepS = 1.6;

    /// <summary>A hemiparetic step can last twice as long as the other leg's.</summary>
    private const double MostStepRatio = 2;

    /// <summary>About 17° from the lean of the last seconds. A walker sways by 6°, and a rower by 30°.</summary>
    private const double MostSwayMps2 = 3, SwayHz = 0.7, LeanHz = 0.1;

    private readonly VectorFilter _bounce = new(Butterworth.LowPass(2, BounceHz, RateHz));
    private readonly VectorFilter _sway = new(Butterworth.LowPass(2, SwayHz, RateHz));
    private readonly VectorFilter _lean = new(Butterworth.LowPass(1, LeanHz, RateHz));
    private Vec3 _sumMps2;
    private double _nowS = double.NegativeInfinity;
    private double _extremeMps2, _extremeAtS, _lastStepAtS, _paceS;
    private int _ticks, _steps;
    private bool _isRising;

    /// <summary>The walk goes on until a step is overdue.</summary>
    public bool IsWalking =>
        _steps >= LeastSteps && _nowS - _lastStepAtS < Math.Min(MostStepRatio * _paceS, LongestStepS) + ShortestStepS;

    /// <summary>Takes a reading of the sternum that is present.</summary>
    public void Update(double timeS, in SiteReading reading)
    {
        // A walk outlasts a gap that is shorter than a step. A segment that starts without a gap may have other axes.
        var gapS = timeS - _nowS;
        if (gapS > LongestStepS) RestartSteps(reading.Sample.AccelerationMps2.Length);
        if (gapS > LongestStepS || (reading.StartsSegment && gapS < ShortestStepS)) RestartLean(reading.Sample.AccelerationMps2);
        _nowS = timeS;
        _sumMps2 += reading.Sample.AccelerationMps2;
        if (++_ticks < TicksPerSample) return;

        var meanMps2 = _sumMps2 / TicksPerSample;
        (_sumMps2, _ticks) = (default, 0);
        if ((_sway.Update(meanMps2) - _lean.Update(meanMps2)).Length > MostSwayMps2) _steps = 0;
        FollowBounce(_bounce.Update(Vec3.UnitX * meanMps2.Length).X);
    }

    private void RestartSteps(double sizeMps2)
    {
        _bounce.SettleAt(Vec3.UnitX * sizeMps2);
        (_steps, _isRising, _extremeMps2) = (0, false, sizeMps2);
    }

    private void RestartLean(Vec3 accelerationMps2)
    {
        _sway.SettleAt(accelerationMps2);
        _lean.SettleAt(accelerationMps2);
        (_sumMps2, _ticks) = (default, 0);
    }

    private void FollowBounce(double sizeMps2)
    {
        var onwardMps2 = _isRising ? sizeMps2 - _extremeMps2 : _extremeMps2 - sizeMps2;
        if (onwardMps2 <= 0 && onwardMps2 > -leastBounceMps2) return;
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

        // A limp alternates long and short steps, so a short one only shortens the pace a little.
        _paceS = _steps < 2 ? stepS : Math.Max(stepS, 0.7 * _paceS);
        _steps = _steps == 0 || stepS > LongestStepS ? 1 : Math.Min(_steps + 1, LeastSteps);
        _lastStepAtS = atS;
    }
}
