using Gateway.Motion.Inertial;

namespace Gateway.Motion.Orientation;

/// <summary>
/// After VQF (Laidig and Seel 2023): the gyroscope alone gives a nearly inertial frame, gravity is found in that frame, and
/// heading is a separate angle, so that the magnetometer cannot tilt the estimate.
/// </summary>
internal sealed class DefaultFilter : IOrientationFilter
{
    private readonly KalmanStep _step = InertialTracker.NewStep();
    private MagneticHeading _heading = new();
    private FieldAverage _field = new();
    private InertialTracker? _tracker;

    // From the gyroscope's frame to a level one, and to the earth's as it was and is known to be.
    private Quat _toLevel, _lastToEarth, _toEarth;

    public bool HeadingIsMagnetic => _heading.IsTrusted;

    public Vec3 GyroscopeBiasRadps => _tracker?.Strapdown.Errors.GyroscopeBiasRadps ?? Vec3.Zero;

    public Quat Update(in ImuSample sample)
    {
        var tracker = _tracker ??= Start(sample);
        tracker.Strapdown.Add(sample);
        if (Earth.HasField(sample)) AddField(sample, tracker.Strapdown.Axes);
        if (tracker.IntervalIsFull)
        {
            Correct(tracker);
            if (!tracker.IsSound) return StartAgain(sample);
        }

        // Each correction is spread over the next interval, so that the orientation has no steps.
        var done = (tracker.Strapdown.Sums.Samples + 1.0) / InertialTracker.IntervalTicks;
        return (Blend(_lastToEarth, _toEarth, done) * tracker.Strapdown.Orientation).Normalized();
    }

    private InertialTracker Start(in ImuSample first)
    {
        _lastToEarth = _toEarth = _toLevel = Earth.Level(first.AccelerationMps2);
        return new InertialTracker(first);
    }

    private Quat StartAgain(in ImuSample sample)
    {
        (_tracker, _heading, _field) = (null, new(), new());
        return Update(sample);
    }

    private void AddField(in ImuSample sample, in Mat3 axes)
    {
        _field.Add(sample, axes);
        if (_heading.HasStarted) return;
        _heading.Start(_toLevel.Rotate(sample.MagneticFieldUt * axes));
        _lastToEarth = _toEarth = Earth.Turn(_heading.TurnRad) * _toLevel;
    }

    private void Correct(InertialTracker tracker)
    {
        tracker.CloseInterval(_step);
        _toLevel = Earth.Relevel(_toLevel, tracker.GravityMps2);
        if (_heading.HasStarted) _heading.Update(_field.Take() is { } field ? _toLevel.Rotate(field) : null, tracker);
        (_lastToEarth, _toEarth) = (_toEarth, Earth.Turn(_heading.TurnRad) * _toLevel);
    }

    /// <summary>Not of unit length. Successive turns differ by at most π, so the two never have opposite signs.</summary>
    private static Quat Blend(Quat from, Quat to, double fraction)
    {
        var vector = Vec3.Lerp(from.Vector, to.Vector, fraction);
        return new(from.W + (to.W - from.W) * fraction, vector.X, vector.Y, vector.Z);
    }
}
