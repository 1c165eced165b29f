namespace Gateway.Motion.Joints;

/// <summary>
/// Joins the sensors into one body. Each tick it only notes their orientations, and each step it keeps the headings between
/// them; angles are worked out when someone asks, for now or for the recent past.
/// </summary>
internal sealed class BodyTracker
{
    public const int MemoryTicks = 90 * Grid.RateHz;

    /// <summary>A start pose has been held for at least this long when it is marked.</summary>
    private const int PoseTicks = 80;

    private const double EstablishedRad = 20 * Units.RadPerDeg;

    private readonly IReadOnlyList<Site> _sites;
    private readonly TrackedSensor[] _sensors;
    private readonly TrackedSensor?[] _bySite = new TrackedSensor?[Sites.Count];
    private readonly TrackedJoint[] _joints;
    private readonly TrackedJoint?[] _byOuterSite = new TrackedJoint?[Sites.Count], _wristToSternum = new TrackedJoint?[2];
    private readonly Facing? _facing;
    private readonly UprightTrunk _upright = new();
    private readonly BodyPlacement _placement;

    public BodyTracker(IReadOnlyList<Site> sites)
    {
        _sites = sites;
        _sensors = [.. sites.Where(site => IsOfUse(site, sites)).Select(site => _bySite[(int)site] = new(site, MemoryTicks))];
        if (this[Site.Sternum] is { } sternum) _facing = new(sternum, MemoryTicks);
        foreach (var side in Sites.Sides)
        {
            foreach (var segment in Segments.All.Skip(1))
                _byOuterSite[(int)segment.SiteOn(side)] = Join((segment - 1).SiteOn(side), segment.SiteOn(side));
            if (this[side.UpperArm()] is null) _wristToSternum[(int)side] = Join(Site.Sternum, side.Wrist());
        }

        _joints = [.. _byOuterSite.Concat(_wristToSternum).OfType<TrackedJoint>()];
        _placement = new(site => this[site]);
    }

    public long Tick { get; private set; } = -1;

    /// <summary>The sensors that some angle needs.</summary>
    public IReadOnlyList<TrackedSensor> Sensors => _sensors;

    /// <summary>The trunk has been set upright by a start pose.</summary>
    public bool HasStartPose { get; private set; }

    /// <summary>The trunk's upright is known: from a calibration, a start pose or ordinary wear.</summary>
    public bool KnowsUpright => HasStartPose || _upright.Up is not null || this[Site.Sternum]?.IsCalibrated == true;

    public TrackedSensor? this[Site site] => _bySite[(int)site];

    public IEnumerable<TrackedSensor> SensorsOf(Side side) => _sensors.Where(sensor => sensor.Site.Arm() != side.Opposite());

    /// <summary>Whether a site gave an orientation at every tick of a recent stretch.</summary>
    public bool HasSignal(Site site, long firstTick, long lastTick)
    {
        // A sensor with no neighbour is not followed, and it is the neighbour that is missing.
        if (this[site] is not { } sensor) return _sites.Contains(site);
        while (firstTick <= lastTick && sensor.SegmentOrientationAt(firstTick) is not null) firstTick++;
        return firstTick > lastTick;
    }

    public void Update(Moment moment)
    {
        Tick = moment.Tick;
        foreach (var sensor in _sensors) sensor.Update(Tick, moment[sensor.Site]);
        if (Tick % PointMotion.StepTicks != 0) return;

        LearnUpright();
        _placement.EndStep(Tick);
        foreach (var joint in _joints) joint.EndStep(Tick / PointMotion.StepTicks);
        _facing?.EndStep(Tick / PointMotion.StepTicks);
    }

    /// <summary>Sets how a sensor sits on its segment; null goes back to the standard mounting.</summary>
    public void Align(Site site, Quat? sensorToSegment)
    {
        if (this[site] is not { } sensor) return;
        (sensor.SensorToSegment, sensor.IsCalibrated) =
            (sensorToSegment ?? Segments.NominalSensorToSegment(site), sensorToSegment is not null);
        _placement.Remount(site, Tick);
        if (site != Site.Sternum) return;
        HasStartPose = false;
        SetUpright(_upright.Up);
        _facing!.Centre();
    }

    /// <summary>A sensor's mounting has changed, so what was seen of its placement no longer holds.</summary>
    public void Remount(Site site)
    {
        _placement.Remount(site, Tick);
        if (site != Site.Sternum || !HasStartPose) return;
        HasStartPose = false;
        SetUpright(_upright.Up);
    }

    /// <summary>How the sensors of the trunk and one arm were wrongly worn between two recent ticks.</summary>
    public WearFaults FaultsBetween(Side side, long firstTick, long lastTick) => _placement.Between(side, firstTick, lastTick);

    public WearFaults FaultsNow(Side side) => _placement.Now(side, Tick);

    /// <summary>The person sits upright and still, with this forearm pointing forwards.</summary>
    public void MarkStartPose(Side side)
    {
        _placement.MarkStartPose(side, Tick, PoseTicks);
        if (this[Site.Sternum] is { IsCalibrated: false } sternum)
        {
            var posed = sternum.MeanUp(PoseTicks) is { } up && UprightTrunk.CouldBeUpright(up) ? up : (Vec3?)null;
            HasStartPose = posed is not null;
            SetUpright(posed ?? _upright.Up);
        }

        _facing?.Centre();
        foreach (var joint in JointsOf(side)) joint.MarkStartPose();
    }

    /// <summary>The trunk and this arm were in the zero pose at an earlier tick.</summary>
    public void MarkZeroPose(Side side, long tick)
    {
        foreach (var joint in JointsOf(side)) joint.MarkAligned(tick);
    }

    /// <summary>The turn from a wrist's earth frame to the sternum's; null unless it is well known.</summary>
    public double? WristToSternumRad(Side side)
    {
        var heading = _wristToSternum[(int)side]?.Now ?? HeadingNow(side.UpperArm()) + HeadingNow(side.Wrist());
        return heading.DoubtRad <= EstablishedRad && FaultsNow(side) == WearFaults.None ? heading.AngleRad : null;
    }

    public ArmAngles AnglesNow(Side side) => Solve(
        side,
        Tick,
        FaultsNow(side),
        _facing?.NowRad ?? double.NaN,
        (HeadingNow(side.UpperArm()), HeadingNow(side.Wrist()), HeadingNow(side.Hand())));

    /// <summary>The angles from a tick on, with headings that profit from all that has been seen since.</summary>
    public void Recall(Side side, long firstTick, Span<ArmAngles> angles)
    {
        var faults = FaultsBetween(side, firstTick, firstTick + angles.Length - 1);
        static long StepOf(long tick) => (Math.Max(tick, 0) + PointMotion.StepTicks - 1) / PointMotion.StepTicks;
        var (firstStep, steps) = (StepOf(firstTick), angles.Length / PointMotion.StepTicks + 2);
        Heading[] HeadingsOf(Site outer)
        {
            var headings = new Heading[steps];
            _byOuterSite[(int)outer]?.Recall(firstStep, headings);
            return headings;
        }

        var (shoulder, elbow, wrist) = (HeadingsOf(side.UpperArm()), HeadingsOf(side.Wrist()), HeadingsOf(side.Hand()));
        for (var i = 0; i < angles.Length; i++)
        {
            var step = StepOf(firstTick + i);
            var at = (int)(step - firstStep);
            var facingRad = _facing?.RadAt(step) ?? double.NaN;
            angles[i] = Solve(side, firstTick + i, faults, facingRad, (shoulder[at], elbow[at], wrist[at]));
        }
    }

    private static bool IsOfUse(Site site, IReadOnlyList<Site> sites) => site.Arm() is not { } side
        || sites.Any(other => other.Arm() != side.Opposite() && Math.Abs(Segments.Of(other) - Segments.Of(site)) == 1)
        || (site.IsWrist() && sites.Contains(Site.Sternum));

    private TrackedJoint? Join(Site inner, Site outer) =>
        this[inner] is { } first && this[outer] is { } second ? new(first, second, MemoryTicks) : null;

    private IEnumerable<TrackedJoint> JointsOf(Side side) =>
        Segments.All.Select(segment => _byOuterSite[(int)segment.SiteOn(side)]).Append(_wristToSternum[(int)side])
            .OfType<TrackedJoint>();

    private Heading HeadingNow(Site outer) => _byOuterSite[(int)outer]?.Now ?? Heading.Unknown;

    private void LearnUpright()
    {
        if (this[Site.Sternum] is not { } sternum) return;
        var idleTicks = int.MaxValue;
        foreach (var sensor in _sensors)
        {
            if (sensor.Orientation is not null) idleTicks = Math.Min(idleTicks, sensor.StillTicks);
        }

        if (_upright.EndStep(sternum, idleTicks) && !HasStartPose) SetUpright(_upright.Up);
    }

    /// <param name="up">In the sternum sensor's axes, for an upright trunk. A calibration is left as it is.</param>
    private void SetUpright(Vec3? up)
    {
        if (this[Site.Sternum] is not { IsCalibrated: false } sternum) return;
        var nominal = Segments.NominalSensorToSegment(Site.Sternum);
        sternum.SensorToSegment = up is { } known ? Quat.Between(nominal.Rotate(known), Vec3.UnitZ) * nominal : nominal;
    }

    private ArmAngles Solve(
        Side side, long tick, WearFaults faults, double facingRad, (Heading Shoulder, Heading Elbow, Heading Wrist) headings)
    {
        Quat? At(Segment segment) => faults.Spoil(segment) ? null : this[segment.SiteOn(side)]?.SegmentOrientationAt(tick);
        var (upperArm, forearm) = (At(Segment.UpperArm), At(Segment.Forearm));
        var angles = ArmAngles.Solve(
            side,
            facingRad,
            new(KnowsUpright ? At(Segment.Trunk) : null, upperArm, headings.Shoulder),
            new(upperArm, forearm, headings.Elbow),
            new(forearm, At(Segment.Hand), headings.Wrist),
            this[side.UpperArm()]?.IsCalibrated == true);

        // These take their signs from the side.
        if ((faults & WearFaults.OtherArm) != 0)
            angles.Rad[Dof.TrunkBend] = angles.Rad[Dof.TrunkRotation] = angles.TrunkHeadingRad = double.NaN;
        return angles;
    }
}
