using Gateway.Motion.Inertial;
using Gateway.Motion.Orientation;
using Gateway.Motion.Signals;

namespace Gateway.Motion.Submovements;

/// <summary>
/// Velocity through one unbroken stretch of readings: an <see cref="InertialTracker"/> forwards, and once a second a backward
/// pass over the last ten. Each tick's velocity is written to the ring when it is final.
/// </summary>
internal sealed class VelocitySmoother(TickRing<Vec3> velocitiesMps)
{
    /// <summary>The longest that a tick waits for its velocity.</summary>
    public const int LagTicks = KeptIntervals * InertialTracker.IntervalTicks;

    private const int KeptIntervals = 40, IntervalsInBatch = 4;

    /// <summary>A still sensor that seems slower than this is at rest. Its noise would otherwise be cut into elements.</summary>
    private const double RestMps = 0.02;

    private readonly Interval[] _intervals = [.. Enumerable.Range(0, KeptIntervals).Select(_ => new Interval())];
    private readonly double[] _evidence = new double[SparseKalman.WholeVectors(InertialTracker.States)];
    private InertialTracker? _tracker;
    private Quat _orientation;
    private long _tick, _closed, _final;
    private Vec3 _lastFinalMps;

    public void Add(long tick, in ImuSample sample, Quat orientation)
    {
        var tracker = _tracker ??= new InertialTracker(sample);
        tracker.Strapdown.Add(sample);

        // Until it is final, the ring holds the velocity gained since the start of the tick's interval.
        velocitiesMps[tick] = tracker.Strapdown.Sums.AccelerationMps2 * Grid.StepS;
        (_tick, _orientation) = (tick, orientation);
        if (!tracker.IntervalIsFull) return;
        CloseInterval(tracker);
        if (!tracker.IsSound) End();
        else if (_closed - _final == KeptIntervals) MakeFinal(IntervalsInBatch);
    }

    /// <summary>The stretch is over: makes all of it final. The next sample starts another.</summary>
    public void End()
    {
        if (_tracker is null) return;
        if (_tracker.Strapdown.Sums.Samples > 0) CloseInterval(_tracker);
        MakeFinal((int)(_closed - _final));
        (_tracker, _closed, _final) = (null, 0, 0);
    }

    private void CloseInterval(InertialTracker tracker)
    {
        var interval = _intervals[_closed++ % KeptIntervals];
        (interval.LastTick, interval.Ticks) = (_tick, tracker.Strapdown.Sums.Samples);
        interval.ToEarth = _orientation * tracker.Strapdown.Orientation.Inverse();
        tracker.CloseInterval(interval.Step);
        interval.IsStill = tracker.Liveliness.IsStill;
        interval.Gravity.Keep(tracker.GravityMps2, tracker, InertialTracker.Gravity);
        interval.Velocity.Keep(tracker.VelocityMps, tracker, InertialTracker.Velocity);
    }

    private void MakeFinal(int count)
    {
        Array.Clear(_evidence);
        for (var index = _closed - 1; index >= _final; index--)
        {
            var interval = _intervals[index % KeptIntervals];
            if (index < _final + count)
            {
                interval.Gravity.Smooth(_evidence);
                interval.Velocity.Smooth(_evidence);
            }

            interval.Step.CarryBack(_evidence);
        }

        for (; count > 0; count--, _final++) WriteTicks(_intervals[_final % KeptIntervals]);
    }

    /// <summary>Joins the smoothed velocities at the interval's ends with what was measured between them.</summary>
    private void WriteTicks(Interval interval)
    {
        var (endMps, gainedMps) = (interval.Velocity.Value, velocitiesMps[interval.LastTick]);
        var startMps = _final > 0 ? _lastFinalMps : endMps - gainedMps + interval.Gravity.Value * (interval.Ticks * Grid.StepS);
        var fallPerTickMps = (startMps + gainedMps - endMps) / interval.Ticks;
        var isAtRest = interval.IsStill && Math.Max(startMps.Length, endMps.Length) < RestMps;

        // The heading is the live orientation's, so that velocity and orientation share one earth frame.
        var toEarth = Mat3.From(Earth.Relevel(interval.ToEarth, interval.Gravity.Value));
        for (var ticks = 1; ticks <= interval.Ticks; ticks++)
        {
            ref var velocityMps = ref velocitiesMps[interval.LastTick - interval.Ticks + ticks];
            velocityMps = isAtRest ? Vec3.Zero : toEarth * (startMps + velocityMps - fallPerTickMps * ticks);
        }

        _lastFinalMps = endMps;
    }

    private sealed class Interval
    {
        public KalmanStep Step { get; } = InertialTracker.NewStep();
        public Estimate Gravity { get; } = new();
        public Estimate Velocity { get; } = new();
        public Quat ToEarth { get; set; }
        public long LastTick { get; set; }
        public int Ticks { get; set; }
        public bool IsStill { get; set; }
    }

    /// <summary>
    /// A vector as the tracker knew it at an interval's end, with the covariance that lets later evidence move it.
    /// </summary>
    private sealed class Estimate
    {
        private readonly double[][] _covariance =
            [.. Enumerable.Range(0, 3).Select(_ => new double[SparseKalman.WholeVectors(InertialTracker.States)])];

        public Vec3 Value { get; private set; }

        public void Keep(Vec3 value, InertialTracker tracker, int firstState)
        {
            Value = value;
            for (var axis = 0; axis < 3; axis++) tracker.CovarianceOf(firstState + axis).CopyTo(_covariance[axis]);
        }

        public void Smooth(double[] evidence) => Value += new Vec3(
            SparseKalman.Dot(_covariance[0], evidence),
            SparseKalman.Dot(_covariance[1], evidence),
            SparseKalman.Dot(_covariance[2], evidence));
    }
}
