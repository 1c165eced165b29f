using static Gateway.Motion.Repetitions.Smoothing.ErrorState;

namespace Gateway.Motion.Repetitions.Smoothing;

/// <summary>
/// One sensor's intended velocity over a stretch of samples, from an iterated error-state Kalman smoother. Every 0.1 s it
/// observes that the velocity is what the limb's turning explains, with an uncertainty that grows with the sensor's activity:
/// firm at rest, loose at a pause, and of little weight in mid-movement. So it needs no threshold between rest and movement.
/// </summary>
internal sealed class TaskSmoother
{
    /// <summary>How far the sensor may be from the point that an arm turns about, as a standard deviation.</summary>
    private const double ArmLeverM = 0.3;

    /// <summary>Surprise is summed over about 2 s. Sound sensors, real and virtual, stay below half of the limit.</summary>
    private const double SurpriseKept = 0.95, MostSurprise = 80;

    /// <summary>With more faults than this in one stretch, all of it is suspect.</summary>
    private const int MostRetries = 4;

    private readonly List<FilterStep> _filterSteps = [];
    private readonly DeadReckoning _reckoning = new();
    private readonly ErrorCovariance _covariance = new(), _adjoint = new();
    private readonly double[] _errors = new double[Size], _calibration = new double[Size], _knownMean = new double[Size];
    private ErrorCovariance? _known;
    private Quat _firstOrientation = Quat.Identity;
    private Step[] _steps = [];
    private Vec3[] _velocityMps = [];
    private Vec3 _leverM;
    private int _stepCount;
    private bool _hasStrayed;

    /// <summary>Earth frame, z up, without the tremor. It stops at the last whole step.</summary>
    public ReadOnlySpan<Vec3> VelocityMps => _velocityMps.AsSpan(0, _stepCount * FilterStep.Ticks + 1);

    public Tremor Tremor { get; } = new();

    /// <summary>Sensor to earth.</summary>
    public Quat OrientationAt(int index) => At(index).Orientation;

    /// <summary>Which way is up, in the sensor's axes.</summary>
    public Vec3 UpAt(int index) => OrientationAt(index).Inverse().Rotate(Vec3.UnitZ);

    /// <summary>The RMS length of the velocity's error, as far as the model of the sensor holds.</summary>
    public double UncertaintyMpsAt(int index) => At(index).UncertaintyMps;

    /// <summary>The velocity strayed here further than a sound sensor's errors can explain.</summary>
    public bool IsSuspectAt(int index) => _hasStrayed || At(index).IsSuspect;

    /// <param name="samples">Unbroken, and at least <see cref="MotionLevel.WindowTicks"/> of them.</param>
    /// <param name="leverM">From a fixed pivot to the sensor, in its axes, when it is known to turn about one.</param>
    public void Solve(ReadOnlySpan<ImuSample> samples, Vec3 leverM = default)
    {
        _leverM = leverM;
        Prepare(samples);
        for (var retries = 0; Smooth(samples) is { } strayedAt && retries < MostRetries; retries++) Suspect(strayedAt);
        _adjoint.Clear();
        for (var step = _stepCount; step > 0; step--) _steps[step].UncertaintyMps = _filterSteps[step - 1].SmoothBack(_adjoint);
    }

    /// <summary>Keeps what the last samples showed of the sensor, and their last heading, for those that follow.</summary>
    public void Learn()
    {
        if (!IsSuspectAt(_stepCount * FilterStep.Ticks))
        {
            (_known ??= new()).CopyFrom(_covariance);
            _known.ForgetMotion();
            _calibration.CopyTo(_knownMean, 0);
            AddToPart(_knownMean, Lever, Part(_errors, Lever));
        }

        _firstOrientation = _steps[_stepCount].Orientation;
    }

    private ref Step At(int index) => ref _steps[Math.Clamp((index + FilterStep.Ticks / 2) / FilterStep.Ticks, 1, _stepCount)];

    private void Prepare(ReadOnlySpan<ImuSample> samples)
    {
        _stepCount = (samples.Length - 1) / FilterStep.Ticks;
        if (_velocityMps.Length < samples.Length)
            (_velocityMps, _steps) = (new Vec3[2 * samples.Length], new Step[2 * _stepCount + 3]);
        while (_filterSteps.Count < _stepCount) _filterSteps.Add(new());

        Tremor.Separate(samples);
        for (var step = 0; step <= _stepCount; step++)
            _steps[step] = new() { Activity = MotionLevel.Around(Tremor.Steadied, step * FilterStep.Ticks) };
    }

    /// <summary>
    /// The first pass finds the sensor's errors roughly, and the second is linearised about it. Returns the step at which the
    /// velocity strayed, if it did.
    /// </summary>
    private int? Smooth(ReadOnlySpan<ImuSample> samples)
    {
        GuessCalibration();
        var rough = Pass(samples, ExpectedErrors.Cheap, isFirst: true);

        // A trunk turns too little to show its sensor's errors, or to suffer much from them.
        var expected = _leverM == Vec3.Zero ? ExpectedErrors.Given(_calibration) : ExpectedErrors.Good;
        var fine = Pass(samples, expected, isFirst: false);

        // Only the second can tell a fault from a poor first guess. But a fault spoils all of it, so the first says where.
        _hasStrayed = fine is not null;
        return _hasStrayed ? rough ?? fine : null;
    }

    /// <summary>With nothing known, the gyroscope's bias is what it reads while the limb is stillest.</summary>
    private void GuessCalibration()
    {
        _knownMean.AsSpan(0, Lever).CopyTo(_calibration);
        if (_known is not null) return;
        var stillest = 0;
        for (var step = 1; step <= _stepCount; step++)
        {
            if (Unrest(_steps[step].Activity) < Unrest(_steps[stillest].Activity)) stillest = step;
        }

        AddToPart(_calibration, GyroscopeBias, _steps[stillest].Activity.MeanRateRadps);

        static double Unrest(in MotionLevel level) =>
            level.RateSpreadRadps + 0.1 * level.AccelerationSpreadMps2 + 0.02 * level.MeanRateRadps.Length;
    }

    /// <summary>Forwards and back. Returns the first step with more surprise than a sound sensor gives.</summary>
    private int? Pass(ReadOnlySpan<ImuSample> samples, ExpectedErrors expected, bool isFirst)
    {
        Begin(expected, isFirst);

        // A lever is only a rough model of a trunk, so it is allowed more.
        var (surprise, most, strayedAt) = (0.0, MostSurprise * (_leverM == Vec3.Zero ? 1 : 10), (int?)null);
        for (var step = 1; step <= _stepCount; step++)
        {
            Advance(samples, step);
            surprise = surprise * SurpriseKept + Observe(step, isFirst);
            FeedBack(ref _steps[step], isFirst);
            if (surprise > most) strayedAt ??= step;
        }

        SmoothBack();
        for (var i = Driven; i < Lever; i++) (_calibration[i], _errors[i]) = (_calibration[i] + _errors[i], 0);
        return strayedAt;
    }

    private void Begin(ExpectedErrors expected, bool isFirst)
    {
        _covariance.Clear();
        if (_known is null) expected.AddTo(_covariance);
        else _covariance.CopyFrom(_known);
        if (_known is null && _leverM == Vec3.Zero) _covariance.AddNoise(Lever, ArmLeverM);
        _covariance.AddNoise(Attitude, 0.1);
        _covariance.AddNoise(Velocity, 0.3);
        for (var i = 0; i < Size; i++) _errors[i] = _knownMean[i] - _calibration[i];

        _reckoning.Calibrate(_calibration);
        (_reckoning.Orientation, _reckoning.VelocityMps) = (isFirst ? _firstOrientation : _steps[0].Orientation, Vec3.Zero);
        if (!isFirst) return;
        var level = Quat.Between(_reckoning.EarthForce(_steps[0].Activity.MeanAccelerationMps2), Vec3.UnitZ);
        _steps[0].Orientation = _reckoning.Orientation = level * _reckoning.Orientation;
    }

    private void Advance(ReadOnlySpan<ImuSample> samples, int step)
    {
        var (filterStep, orientation, velocityMps) = (_filterSteps[step - 1], _reckoning.Orientation, _reckoning.VelocityMps);
        filterStep.Begin();
        var (last, bridged) = (step * FilterStep.Ticks, 0);
        for (var index = last - FilterStep.Ticks + 1; index <= last; index++)
        {
            _reckoning.Advance(samples[index - 1], samples[index], filterStep.Transition);
            _velocityMps[index] = _reckoning.VelocityMps - _reckoning.Orientation.Rotate(Tremor.VelocityMps[index]);
            bridged += samples[index].IsBridged ? 1 : 0;
        }

        ref readonly var now = ref _steps[step];
        filterStep.Predict(_errors, _covariance, new(
            (_reckoning.Orientation * orientation.Inverse()).ToRotationVector(),
            _reckoning.VelocityMps - velocityMps,
            now.Activity.TurningRadps(_reckoning.GyroscopeBiasRadps),
            now.Activity.AccelerationSpreadMps2 + now.Activity.ShakeMps2,
            bridged,
            (double)samples[last].UnplacedLoss,
            now.IsSuspect));
    }

    /// <summary>Returns the sum of the velocity's squared innovations, each over its variance.</summary>
    private double Observe(int step, bool isFirst)
    {
        ref readonly var now = ref _steps[step];
        var (filterStep, index, bias) = (_filterSteps[step - 1], step * FilterStep.Ticks, _reckoning.GyroscopeBiasRadps);
        var (orientation, rateRadps) = (_reckoning.Orientation, Tremor.Steadied[index].AngularRateRadps - bias);
        var errorMps = orientation.Rotate(rateRadps.Cross(_leverM)) - _velocityMps[index];
        var sdMps = LikelySpeedMps(step, errorMps - Part(_errors, Velocity), isFirst);
        var surprise = 0.0;
        for (var axis = 0; axis < 3; axis++)
        {
            var along = orientation.Inverse().Rotate(axis == 0 ? Vec3.UnitX : axis == 1 ? Vec3.UnitY : Vec3.UnitZ);
            surprise += filterStep.Observe(_errors, _covariance, Velocity + axis, rateRadps.Cross(along), errorMps[axis], sdMps);
        }

        if (!now.Activity.IsStartPose) return surprise;
        var (restingRadps, sdRadps) = (now.Activity.MiddleRateRadps - bias, LikelySpeed.TurningRadps(now.Activity, bias));
        for (var axis = 0; axis < 3; axis++)
            filterStep.Observe(_errors, _covariance, GyroscopeBias + axis, default, restingRadps[axis], sdRadps);
        return surprise;
    }

    /// <summary>How fast the limb may be going at a step, beyond what its turning explains.</summary>
    private double LikelySpeedMps(int step, Vec3 innovationMps, bool isFirst)
    {
        ref readonly var now = ref _steps[step];
        var (bias, isTrunk) = (_reckoning.GyroscopeBiasRadps, _leverM != Vec3.Zero);
        var sdMps = LikelySpeed.AroundMps(now.Activity, bias, hasLever: isTrunk);

        // A stop too brief for the window counts too, unless the velocity says that the hand is only gliding.
        var brieflyMps = LikelySpeed.AtMps(Tremor.Steadied, step * FilterStep.Ticks, now.Activity, bias);
        var uncertainMps2 = _covariance.Variance(Velocity) + _covariance.Variance(Velocity + 1);
        var isStop = isFirst || isTrunk
            ? innovationMps.LengthSquared < 4 * (uncertainMps2 + brieflyMps * brieflyMps)
            : now.SpeedMps < 2 * brieflyMps + 0.01;
        if (isStop) sdMps = Math.Min(sdMps, brieflyMps);
        return isTrunk
            ? sdMps
            : sdMps + LikelySpeed.SlidingMps(now.Activity, _reckoning.EarthForce(now.Activity.MeanAccelerationMps2));
    }

    /// <summary>
    /// Moves the reckoning to the best path known, so that the errors stay small. The estimate itself does not change.
    /// </summary>
    private void FeedBack(ref Step now, bool isFirst)
    {
        var turnRad = isFirst
            ? Part(_errors, Attitude)
            : (now.Orientation * _reckoning.Orientation.Inverse()).ToRotationVector();
        (now.Orientation, now.FedBackMps) = (_reckoning.Orientation, Part(_errors, Velocity));
        _reckoning.Orientation = Quat.FromRotationVector(turnRad) * _reckoning.Orientation;
        _reckoning.VelocityMps += now.FedBackMps;
        AddToPart(_errors, Attitude, -turnRad);
        AddToPart(_errors, Velocity, -now.FedBackMps);
    }

    private void SmoothBack()
    {
        Span<double> adjoint = stackalloc double[Size];
        var errors = _filterSteps[_stepCount - 1].SmoothBack(adjoint);
        for (var step = _stepCount; step > 0; step--)
        {
            var before = step > 1 ? _filterSteps[step - 2].SmoothBack(adjoint) : errors;
            var (first, fromMps) = ((step - 1) * FilterStep.Ticks, before.VelocityMps - _steps[step - 1].FedBackMps);
            for (var tick = 1; tick <= FilterStep.Ticks; tick++)
                _velocityMps[first + tick] += Vec3.Lerp(fromMps, errors.VelocityMps, tick / (double)FilterStep.Ticks);

            _steps[step].Orientation = (Quat.FromRotationVector(errors.AttitudeRad) * _steps[step].Orientation).Normalized();
            _steps[step].SpeedMps = _velocityMps[step * FilterStep.Ticks].Length;
            errors = before;
        }

        _steps[0].Orientation = (Quat.FromRotationVector(errors.AttitudeRad) * _steps[0].Orientation).Normalized();
        _velocityMps[0] = _velocityMps[1];
    }

    /// <summary>A fault shows only at the next stop, so all is suspect since the last rest before it.</summary>
    private void Suspect(int strayedAt)
    {
        const int RestSteps = 10, NoticedWithinSteps = 15;
        var (first, still) = (Math.Max(0, strayedAt - NoticedWithinSteps), 0);
        for (; first > 0 && still < RestSteps; first--)
            still = _steps[first].Activity.IsStartPose && !_steps[first].IsSuspect ? still + 1 : 0;
        for (var step = first + still; step <= strayedAt; step++) _steps[step].IsSuspect = true;
    }

    private struct Step
    {
        public MotionLevel Activity;
        public Quat Orientation;
        public Vec3 FedBackMps;
        public double SpeedMps, UncertaintyMps;
        public bool IsSuspect;
    }
}
