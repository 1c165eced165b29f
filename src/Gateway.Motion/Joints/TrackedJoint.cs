using Gateway.Motion.Orientation;

namespace Gateway.Motion.Joints;

/// <summary>The heading between two sensors through time, from the joint between them, known poses and magnetometers.</summary>
internal sealed class TrackedJoint
{
    /// <summary>How far two headings wander apart in a second, moving and at rest.</summary>
    private static readonly double MovingRad2 = PerStep(0.8), RestingRad2 = PerStep(0.1);

    private const double ForearmInwardsRad = 15 * Units.RadPerDeg;
    private const double MagneticDoubtDeg = 10, MagneticDoubtPerStepDeg = 60;

    private readonly TrackedSensor _inner, _outer;
    private readonly Segment _segment;
    private readonly Side _side;
    private readonly JointHeading _filter;
    private readonly bool _isLinked;
    private readonly (Heading Heading, double DriftRad2)[] _past;
    private long _step = -1;

    public TrackedJoint(TrackedSensor inner, TrackedSensor outer, int memoryTicks)
    {
        (_inner, _outer, _segment, _side) = (inner, outer, Segments.Of(outer.Site), outer.Site.Arm()!.Value);
        _isLinked = Segments.Of(inner.Site) == _segment - 1;
        _past = new (Heading, double)[memoryTicks / PointMotion.StepTicks];
        Array.Fill(_past, (Heading.Unknown, double.PositiveInfinity));

        // The shoulder is the loosest, because the shoulder blade moves its centre about on the trunk.
        var ((innerM, outerM), looseness) = (_segment.LeversToJoint(), _segment == Segment.UpperArm ? 0.15 : 0.08);
        Vec3 InSensorAxes(Site site, Vec3 leverM) => Segments.NominalSensorToSegment(site).Inverse().Rotate(_side.Mirror(leverM));
        _filter = new(InSensorAxes(inner.Site, innerM), InSensorAxes(outer.Site, outerM), looseness);
        _filter.Restart(Heading.Unknown);
    }

    /// <summary>From the outer sensor's earth frame to the inner one's.</summary>
    public Heading Now => _inner.WasInterrupted || _outer.WasInterrupted ? Heading.Unknown : _filter.Estimate;

    private bool IsResting => Math.Min(_inner.StillTicks, _outer.StillTicks) > Grid.RateHz;

    public void EndStep(long step)
    {
        var driftRad2 = DriftRad2();
        if (double.IsInfinity(driftRad2)) _filter.Restart(Heading.Unknown);
        else _filter.Drift(driftRad2, IsResting);

        if (_inner.Orientation is not null && _outer.Orientation is not null)
        {
            var isNew = !_filter.Estimate.IsKnown;
            if (_inner.HeadingIsMagnetic && _outer.HeadingIsMagnetic)
                _filter.Observe(Heading.Within(0, isNew ? MagneticDoubtDeg : MagneticDoubtPerStepDeg));
            else if (isNew && _isLinked) _filter.Observe(Likeliest(doubtDeg: 30));
            if (_isLinked && _inner.Motion.IsReady && _outer.Motion.IsReady) _filter.Observe(_inner.Motion, _outer.Motion);
        }

        _past[(_step = step) % _past.Length] = (_filter.Estimate, driftRad2);
    }

    /// <summary>The person sits upright with the forearm pointing forwards, as at the start of a task.</summary>
    public void MarkStartPose()
    {
        if (_inner.Orientation is null || _outer.Orientation is null) return;
        var heading = Likeliest(doubtDeg: 12);
        if (heading.VarianceRad2 < _filter.Estimate.VarianceRad2) _filter.Observe(heading);
    }

    /// <summary>Both segments faced the same way at an earlier tick, as in the calibration's still pose.</summary>
    public void MarkAligned(long tick)
    {
        if (_inner.SegmentOrientationAt(tick) is { } inner && _outer.SegmentOrientationAt(tick) is { } outer)
            _filter.Observe(Heading.Aligning(inner.Rotate(Vec3.UnitY), outer.Rotate(Vec3.UnitY), doubtDeg: 4));
    }

    /// <summary>The headings from a step on, each in the light of all that has been seen since.</summary>
    public void Recall(long firstStep, Span<Heading> headings)
    {
        headings.Fill(Heading.Unknown);
        var (later, driftRad2) = (Now, MovingRad2);
        if (_step + 1 - firstStep is >= 0 and var open && open < headings.Length) headings[(int)open] = later;
        for (var step = _step; step >= Math.Max(Math.Max(firstStep, 0), _step + 1 - _past.Length); step--)
        {
            var (heading, driftBeforeRad2) = _past[step % _past.Length];
            (later, driftRad2) =
                (double.IsInfinity(driftRad2) ? heading : heading.WithHindsight(later, driftRad2), driftBeforeRad2);
            if (step - firstStep < headings.Length) headings[(int)(step - firstStep)] = later;
        }
    }

    private static double PerStep(double inASecondDeg) => Math.Pow(inASecondDeg * Units.RadPerDeg, 2) * PointMotion.StepS;

    private double DriftRad2() =>
        _inner.WasInterrupted || _outer.WasInterrupted ? double.PositiveInfinity
        : IsResting ? RestingRad2
        : MovingRad2;

    /// <summary>The heading that makes the present pose an ordinary one.</summary>
    private Heading Likeliest(double doubtDeg)
    {
        var (inner, outer) = (_inner.SegmentOrientation!.Value, _outer.SegmentOrientation!.Value);
        var (innerLeft, outerLeft) = (inner.Rotate(Vec3.UnitY), outer.Rotate(Vec3.UnitY));
        if (_segment == Segment.UpperArm) return Heading.Aligning(innerLeft, outerLeft, doubtDeg);

        // A level forearm points ahead and a little inwards, and a hand the way of its forearm.
        var ahead = _segment == Segment.Hand
            ? inner.Rotate(-Vec3.UnitZ)
            : _side.Mirror(Earth.Turn(ForearmInwardsRad)).Rotate(innerLeft.Cross(Vec3.UnitZ));
        var pointing = Heading.Aligning(ahead, outer.Rotate(-Vec3.UnitZ), _isLinked ? doubtDeg * 1.4 : doubtDeg);
        return pointing.IsKnown || !_isLinked ? pointing : Heading.Aligning(innerLeft, outerLeft, doubtDeg: 50);
    }
}
