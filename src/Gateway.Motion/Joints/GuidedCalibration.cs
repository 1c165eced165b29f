namespace Gateway.Motion.Joints;

internal enum CalibrationStage
{
    StandStill,
    RaiseArm,
    Bow,
    Done,
    NotStill,
    WrongPose,
    TooFewMovements,
    PoorQuality,
    SensorLost,
}

/// <summary>How one sensor sits on its segment, and how far that can be trusted, from 0 to 1.</summary>
internal sealed record SensorAlignment(Site Site, Quat SensorToSegment, double Quality)
{
    /// <summary>How far it is from the standard mounting.</summary>
    public double AskewRad => (SensorToSegment * Segments.NominalSensorToSegment(Site).Inverse()).AngleRad;
}

/// <summary>
/// Finds how the sensors of one arm and the trunk sit, after Allen (2020). Standing still gives each segment's long axis;
/// five forward flexions give its sideways axis. Only the direction of gravity is used, so headings play no part.
/// </summary>
internal sealed class GuidedCalibration(IEnumerable<TrackedSensor> sensors)
{
    public const int StillSeconds = 5, Flexions = 5;
    public const double LeastQuality = 0.5;

    private const int PatienceTicks = 60 * Grid.RateHz;
    private const double MostSwayRad = 4 * Units.RadPerDeg, MostArmSlopeRad = 45 * Units.RadPerDeg;

    /// <summary>A flexion counts once it has passed the first angle and come back inside the second.</summary>
    private const double OutRad = 20 * Units.RadPerDeg, BackRad = 10 * Units.RadPerDeg;

    /// <summary>The sway, and the wander out of the plane, at which quality is zero.</summary>
    private const double WorthlessSwayRad = 8 * Units.RadPerDeg, WorthlessWanderRad = 30 * Units.RadPerDeg;

    private readonly Evidence[] _all =
        [.. sensors.OrderBy(sensor => Segments.Of(sensor.Site)).Select(sensor => new Evidence(sensor))];
    private int _ticksInStage, _stillTicks;
    private bool _isOut, _wasInWrongPose;

    public CalibrationStage Stage { get; private set; }

    /// <summary>Seconds of stillness, or flexions, so far in this stage.</summary>
    public int Count { get; private set; }

    /// <summary>The last tick of the still pose.</summary>
    public long StillTick { get; private set; }

    /// <summary>The sensor that made it fail, where one did.</summary>
    public Site? Culprit { get; private set; }

    public bool HasEnded => Stage >= CalibrationStage.Done;

    public IEnumerable<SensorAlignment> Alignments => _all.Select(evidence => evidence.Alignment());

    public void Update(long tick)
    {
        var lost = Array.Find(_all, evidence => evidence.Sensor.Orientation is null);
        if (lost is not null) Fail(CalibrationStage.SensorLost, lost);
        else if (++_ticksInStage > PatienceTicks) GiveUp();
        else if (Stage == CalibrationStage.StandStill) AwaitStillness(tick);
        else CountFlexions();
    }

    private void GiveUp() => Stage = Stage != CalibrationStage.StandStill ? CalibrationStage.TooFewMovements
        : _wasInWrongPose ? CalibrationStage.WrongPose
        : CalibrationStage.NotStill;

    private void Fail(CalibrationStage reason, Evidence culprit) => (Stage, Culprit) = (reason, culprit.Sensor.Site);

    private void AwaitStillness(long tick)
    {
        var sloping = Array.Find(_all, evidence => !evidence.CouldBeUpright);
        (_wasInWrongPose, Culprit) = (sloping is not null, sloping?.Sensor.Site);
        if (_wasInWrongPose || Array.Exists(_all, evidence => evidence.TiltRad > MostSwayRad)) _stillTicks = 0;
        foreach (var evidence in _all) evidence.AddStill(isFirst: _stillTicks == 0);

        Count = ++_stillTicks / Grid.RateHz;
        if (Count < StillSeconds) return;
        StillTick = tick;
        Begin(_all[^1].IsTrunk ? CalibrationStage.Bow : CalibrationStage.RaiseArm);
    }

    private void CountFlexions()
    {
        // The outermost sensor leads, since it is the one that moves most.
        var isBowing = Stage == CalibrationStage.Bow;
        var (lead, scale) = isBowing ? (_all[0], 0.6) : (_all[^1], 1);
        foreach (var evidence in _all)
        {
            if (evidence.IsTrunk == isBowing) evidence.AddFlexion();
        }

        if (lead.TiltRad > OutRad * scale) _isOut = true;
        if (!_isOut || lead.TiltRad > BackRad * scale) return;
        _isOut = false;
        if (++Count < Flexions) return;

        var worst = _all.Where(evidence => evidence.IsTrunk == isBowing).MinBy(evidence => evidence.Alignment().Quality)!;
        if (worst.Alignment().Quality < LeastQuality) Fail(CalibrationStage.PoorQuality, worst);
        else Begin(!isBowing && _all[0].IsTrunk ? CalibrationStage.Bow : CalibrationStage.Done);
    }

    private void Begin(CalibrationStage stage) => (Stage, Count, _ticksInStage) = (stage, 0, 0);

    /// <summary>What one sensor has seen, in its own axes.</summary>
    private sealed class Evidence(TrackedSensor sensor)
    {
        /// <summary>A segment that tilted less than this has not shown its axis.</summary>
        private const double LeastTiltRad = 10 * Units.RadPerDeg;

        /// <summary>An axis this far from the expected one comes from raising the arm sideways or backwards.</summary>
        private const double MostAskewRad = 60 * Units.RadPerDeg;

        private Vec3 _upSum, _axisSum;
        private double _stillCount, _axisWeight, _mostTiltRad;

        public TrackedSensor Sensor => sensor;

        public bool IsTrunk => sensor.Site == Site.Sternum;

        /// <summary>From the still pose.</summary>
        public double TiltRad => _upSum.AngleToRad(Up);

        public bool CouldBeUpright => IsTrunk ? UprightTrunk.CouldBeUpright(Up) : Up.AngleToRad(-Vec3.UnitX) <= MostArmSlopeRad;

        private Vec3 Up => sensor.Up!.Value;

        public void AddStill(bool isFirst) => (_upSum, _stillCount) = isFirst ? (Up, 1) : (_upSum + Up, _stillCount + 1);

        public void AddFlexion()
        {
            // Weighted by the square of the tilt, because a small tilt has no clear direction.
            var axis = _upSum.Normalized().Cross(Up);
            (_axisSum, _axisWeight) = (_axisSum + axis * axis.Length, _axisWeight + axis.LengthSquared);
            _mostTiltRad = Math.Max(_mostTiltRad, TiltRad);
        }

        public SensorAlignment Alignment()
        {
            // Raising an arm turns it about the axis to the right, so gravity turns about the left one. A bow is the reverse.
            var (up, left) = (_upSum.Normalized(), _axisSum.Normalized() * (IsTrunk ? -1 : 1));
            var sensorToSegment = Quat.FromAxes(left.Cross(up), left, up).Inverse();

            static double SpreadRad(double resultant) => Math.Sqrt(2 * Math.Max(0, 1 - resultant));
            var quality = (1 - SpreadRad(_upSum.Length / _stillCount) / WorthlessSwayRad)
                * Math.Max(0, 1 - SpreadRad(_axisSum.Length / _axisWeight) / WorthlessWanderRad);

            // Only the turn about the long axis is judged: the slope of that axis has passed, and a chest's can be steep.
            var askewRad = Math.Abs(ArmAngles.TwistRad(sensorToSegment * Segments.NominalSensorToSegment(sensor.Site).Inverse()));
            return new(sensor.Site, sensorToSegment, _mostTiltRad >= LeastTiltRad && askewRad <= MostAskewRad ? quality : 0);
        }
    }
}
