using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions;

/// <summary>
/// One sensor's velocity, from an error-state Kalman filter that runs forwards as samples come and backwards on request.
/// Every 0.1 s it observes that the velocity is zero, with an uncertainty that grows with the sensor's activity: firm at
/// rest, loose at a pause, and of no weight in mid-movement. So it needs no threshold between rest and movement.
/// </summary>
/// <param name="leverM">From a fixed pivot to the sensor, in its axes, when it mostly turns about one; otherwise zero.</param>
internal sealed class TaskSmoother(Vec3 leverM = default)
{
    /// <summary>How far back <see cref="Smooth"/> can reach.</summary>
    public const int MemoryTicks = 64 * Grid.RateHz;

    private const int LookAheadTicks = MotionLevel.WindowTicks / 2;

    /// <summary>A resting limb turns more slowly than this; a hand that is closing round a glass does not.</summary>
    private const double MotionlessRadps = 0.03;

    /// <summary>Surprise is summed over about 2 s. Sound sensors, real and virtual, stay below half of the limit.</summary>
    private const double SurpriseKept = 0.95, MostSurprise = 80;

    private readonly TickRing<ImuSample> _samples = new(MemoryTicks + 2 * MotionLevel.WindowTicks);
    private readonly TickRing<Vec3> _forwardMps = new(MemoryTicks + FilterStep.Ticks);
    private readonly TickRing<FilterStep?> _steps = new(MemoryTicks / FilterStep.Ticks + 2);
    private readonly DeadReckoning _reckoning = new();
    private readonly ErrorCovariance _covariance = ExpectedErrors.AtFirst();
    private long _newestTick;
    private int _unbrokenTicks;
    private double _surprise;

    /// <summary>A start pose has been seen since the last break.</summary>
    public bool IsTracking { get; private set; }

    /// <summary>Tracking stopped because the velocity drifted further than a sound sensor's errors can explain.</summary>
    public bool HasStrayed { get; private set; }

    /// <summary>The first tick of that pose.</summary>
    public long FirstTick { get; private set; }

    /// <summary>Sensor to earth, at <see cref="LastTick"/>.</summary>
    public Quat Orientation => _reckoning.Orientation;

    /// <summary>The latest tick with a velocity. It trails the samples by about half a second.</summary>
    public long LastTick { get; private set; }

    public ref readonly ImuSample SampleAt(long tick) => ref _samples[tick];

    /// <summary>The step that holds a tick.</summary>
    public FilterStep StepAt(long tick) => _steps[Math.Max(1, (tick - FirstTick + FilterStep.Ticks - 1) / FilterStep.Ticks)]!;

    /// <summary>Takes the sample of the next tick. True when <see cref="LastTick"/> has moved on.</summary>
    public bool Add(long tick, in ImuSample sample)
    {
        (_samples[tick], _newestTick) = (sample, tick);
        if (!IsTracking) LookForStartPose();
        if (!IsTracking || tick < LastTick + FilterStep.Ticks + LookAheadTicks) return false;
        while (IsTracking && tick >= LastTick + FilterStep.Ticks + LookAheadTicks) Step();
        return true;
    }

    /// <summary>
    /// Uses up the samples that it holds. They can still be smoothed, and tracking resumes at the next start pose.
    /// </summary>
    public void Break()
    {
        while (IsTracking && _newestTick >= LastTick + FilterStep.Ticks) Step();
        (IsTracking, _unbrokenTicks) = (false, 0);
    }

    /// <summary>Fills in the earth-frame velocity from a tick on, given every sample up to <see cref="LastTick"/>.</summary>
    public void Smooth(long fromTick, Span<Vec3> velocityMps)
    {
        Span<double> adjoint = stackalloc double[ErrorState.Size];
        var errorAtEnd = StepAt(LastTick).SmoothBack(adjoint);
        for (var end = LastTick; end >= fromTick && end > FirstTick; end -= FilterStep.Ticks)
        {
            var start = end - FilterStep.Ticks;
            var (errorBefore, corrected) = start == FirstTick
                ? (errorAtEnd, Vec3.Zero)
                : (StepAt(start).SmoothBack(adjoint), ErrorState.Part(StepAt(start).Correction, ErrorState.Velocity));
            for (var tick = Math.Min(end, fromTick + velocityMps.Length - 1); tick >= Math.Max(start, fromTick); tick--)
            {
                var error = Vec3.Lerp(errorBefore - corrected, errorAtEnd, (tick - start) / (double)FilterStep.Ticks);
                velocityMps[(int)(tick - fromTick)] = _forwardMps[tick] + (tick == start ? errorBefore : error);
            }

            errorAtEnd = errorBefore;
        }
    }

    private void LookForStartPose()
    {
        if (++_unbrokenTicks < MotionLevel.WindowTicks || _unbrokenTicks % FilterStep.Ticks != 0) return;
        var firstTick = _newestTick - MotionLevel.WindowTicks + 1;
        var pose = MotionLevel.Of(_samples, firstTick);
        if (!pose.IsStartPose) return;

        _reckoning.Level(pose.MeanAccelerationMps2);
        _covariance.ForgetMotion();
        _covariance.AddNoise(ErrorState.Attitude, 0.05);
        _covariance.AddNoise(ErrorState.Velocity, 0.1);
        (FirstTick, LastTick, _forwardMps[firstTick]) = (firstTick, firstTick, Vec3.Zero);
        (IsTracking, HasStrayed, _surprise) = (true, false, 0);
    }

    private void Step()
    {
        var step = _steps[(LastTick - FirstTick) / FilterStep.Ticks + 1] ??= new FilterStep();
        step.Begin();
        var (bridged, saturated) = (0, 0);
        for (var i = 0; i < FilterStep.Ticks; i++)
        {
            ref readonly var sample = ref _samples[++LastTick];
            _reckoning.Advance(_samples[LastTick - 1], sample, step.Transition);
            _forwardMps[LastTick] = _reckoning.VelocityMps;
            bridged += sample.IsBridged ? 1 : 0;
            saturated += sample.IsSaturated ? 1 : 0;
        }

        var windowTick = Math.Clamp(LastTick - LookAheadTicks, FirstTick, _newestTick - MotionLevel.WindowTicks + 1);
        var activity = MotionLevel.Of(_samples, windowTick);
        var turningRadps = activity.TurningRadps(_reckoning.GyroscopeBiasRadps);
        _covariance.Predict(step.Transition);
        ExpectedErrors.Grow(_covariance, turningRadps, activity.AccelerationSpreadMps2 + activity.ShakeMps2, bridged, saturated);
        ObserveStillness(step, activity, turningRadps);
        _reckoning.Correct(step.Correction);

        _surprise = _surprise * SurpriseKept + step.Surprise;

        // A lever is only a rough model of a trunk, so it is allowed more.
        if (_surprise < MostSurprise * (leverM == Vec3.Zero ? 1 : 10)) return;
        ExpectedErrors.Doubt(_covariance);
        (HasStrayed, IsTracking, _unbrokenTicks) = (true, false, 0);
    }

    private void ObserveStillness(FilterStep step, in MotionLevel activity, double turningRadps)
    {
        var bias = _reckoning.GyroscopeBiasRadps;
        var expectedMps = _reckoning.Orientation.Rotate((_samples[LastTick].AngularRateRadps - bias).Cross(leverM));
        var errorMps = expectedMps - _reckoning.VelocityMps;

        var sdMps = LikelySpeed.AroundMps(activity, bias, hasLever: leverM != Vec3.Zero);

        // A stop too brief for the window counts too, unless the velocity says that the hand is only gliding.
        var brieflyMps = LikelySpeed.AtMps(_samples, Math.Min(LastTick, _newestTick - LikelySpeed.BriefTicks), activity, bias);
        var uncertainMps2 = _covariance.Variance(ErrorState.Velocity) + _covariance.Variance(ErrorState.Velocity + 1);
        if (errorMps.LengthSquared < 4 * (uncertainMps2 + brieflyMps * brieflyMps)) sdMps = Math.Min(sdMps, brieflyMps);

        if (leverM == Vec3.Zero) sdMps += LikelySpeed.SlidingMps(activity, _reckoning.EarthForce(activity.MeanAccelerationMps2));

        step.IsMotionless = (activity.MiddleRateRadps - bias).Length < MotionlessRadps;
        step.Observe(_covariance, ErrorState.Velocity, errorMps, sdMps);
        if (activity.IsStartPose)
            step.Observe(_covariance, ErrorState.GyroscopeBias, activity.MiddleRateRadps - bias, 0.001 + 2 * turningRadps);
    }
}
