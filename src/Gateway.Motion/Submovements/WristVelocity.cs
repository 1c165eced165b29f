using System.Runtime.CompilerServices;
using Gateway.Motion.Signals;

namespace Gateway.Motion.Submovements;

/// <summary>Whether a tick has a velocity, or why not.</summary>
internal enum VelocityState : byte
{
    NoSignal,
    NoGyroscope,
    Saturated,
    ShortSegment,
    Implausible,
    Measured,
}

/// <summary>One tick of a wrist's velocity. Unless it is <see cref="VelocityState.Measured"/>, the rest means nothing.</summary>
/// <param name="State">Whether there is a velocity.</param>
/// <param name="EarthMps">In the earth frame of the wrist's orientation.</param>
/// <param name="Forward">The level unit vector that the body faces along, in the same frame; null if it is not known.</param>
/// <param name="StartsSegment">It does not follow on from the tick before.</param>
internal readonly record struct VelocitySample(VelocityState State, Vec3 EarthMps, Vec3? Forward, bool StartsSegment);

/// <summary>
/// A wrist's velocity without lag, a fixed time after the fact, through gaps, saturation and missing gyroscopes.
/// </summary>
internal sealed class WristVelocity
{
    /// <summary>How long after its reading a tick's velocity comes.</summary>
    public const int DelayTicks = VelocitySmoother.LagTicks + 2 * KernelReach;

    private const int KernelReach = 25;

    /// <summary>In less time than this, drift cannot be told from movement.</summary>
    private const int ShortestSegmentTicks = 3 * Grid.RateHz;

    /// <summary>A clipped sample spoils the velocity for about this long on each side.</summary>
    private const int SaturationReachTicks = Grid.RateHz / 2;

    /// <summary>No wrist of a patient is faster.</summary>
    private const double FastestMps = 10;

    private static readonly double[] HalfKernel = LowPassKernel();

    private readonly TickRing<Note> _notes = new(DelayTicks + 2 * KernelReach);
    private readonly TickRing<Vec3> _velocitiesMps = new(DelayTicks + 2 * KernelReach);
    private readonly VelocitySmoother _smoother;
    private long _tick = -1, _spoiltUntilTick = -1, _quietFromTick;
    private long? _segmentStart;

    // What TryPassOver last noted, and for how many ticks running.
    private VelocityState _quietState;
    private int _quietTicks;

    public WristVelocity() => _smoother = new(_velocitiesMps);

    /// <summary>
    /// Takes every tick's reading, present or not, and returns the velocity of <see cref="DelayTicks"/> before.
    /// </summary>
    public VelocitySample Update(in SiteReading wrist, Vec3? forward)
    {
        (_tick, _quietTicks) = (_tick + 1, 0);
        if (!wrist.IsPresent || wrist.StartsSegment || wrist.Orientation is null) EndSegment();
        if (wrist.IsPresent && wrist.Orientation is { } orientation) Add(wrist.Sample, orientation, forward);
        else _notes[_tick] = new(wrist.IsPresent ? VelocityState.NoGyroscope : VelocityState.NoSignal, null, null);

        var tick = _tick - DelayTicks;
        ref readonly var note = ref _notes[tick];
        var velocityMps = note.State == VelocityState.Measured ? LowPassed(tick, note.SegmentStart) : Vec3.Zero;
        return velocityMps.LengthSquared <= FastestMps * FastestMps
            ? new(note.State, velocityMps, note.Forward, note.SegmentStart == tick)
            : new(VelocityState.Implausible, Vec3.Zero, null, false);
    }

    /// <summary>
    /// A quicker <see cref="Update"/> for a wrist that has long had no orientation, as a logger without a gyroscope never has.
    /// False if it does not apply; then the reading has not been taken.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPassOver(in SiteReading wrist, out VelocityState state)
    {
        state = default;
        if (_tick < _quietFromTick || (wrist.IsPresent && wrist.Orientation.HasValue)) return false;
        _tick++;
        state = wrist.IsPresent ? VelocityState.NoGyroscope : VelocityState.NoSignal;
        if (state != _quietState) (_quietState, _quietTicks) = (state, 0);

        // Once every note says the same, there is no need to write or read one.
        if (_quietTicks == _notes.Length) return true;
        _quietTicks++;
        _notes[_tick] = new(state, null, null);
        state = _notes[_tick - DelayTicks].State;
        return true;
    }

    private void Add(in ImuSample sample, Quat orientation, Vec3? forward)
    {
        _quietFromTick = _tick + DelayTicks + 1;
        _segmentStart ??= _tick;
        if (sample.IsSaturated)
        {
            Mark(Math.Max(_segmentStart.Value, _tick - SaturationReachTicks), VelocityState.Saturated);
            _spoiltUntilTick = _tick + SaturationReachTicks;
        }

        _notes[_tick] = new(_tick <= _spoiltUntilTick ? VelocityState.Saturated : VelocityState.Measured, forward, _segmentStart);
        _smoother.Add(_tick, sample, orientation);
    }

    private void EndSegment()
    {
        if (_segmentStart is not { } start) return;
        _smoother.End();
        if (_tick - start < ShortestSegmentTicks) Mark(start, VelocityState.ShortSegment);
        _segmentStart = null;
    }

    private void Mark(long fromTick, VelocityState state)
    {
        for (var tick = fromTick; tick < _tick; tick++) _notes[tick].State = state;
    }

    /// <summary>Near a segment's end, its last value stands in for those beyond.</summary>
    private Vec3 LowPassed(long tick, long? segmentStart)
    {
        var (first, last) = (Math.Max(tick - KernelReach, segmentStart ?? tick), tick + KernelReach);
        while (_notes[last].SegmentStart != segmentStart) last--;

        if (last - first == 2 * KernelReach && _velocitiesMps.TryGetRun(first, last, out var run)) return LowPassed(run);

        var sumMps = _velocitiesMps[tick] * HalfKernel[0];
        for (var away = 1; away < HalfKernel.Length; away++)
        {
            var (before, after) = (Math.Max(first, tick - away), Math.Min(last, tick + away));
            sumMps += (_velocitiesMps[before] + _velocitiesMps[after]) * HalfKernel[away];
        }

        return sumMps;
    }

    /// <summary>The same at the middle of a whole run, with x and y side by side.</summary>
    private static Vec3 LowPassed(ReadOnlySpan<Vec3> runMps)
    {
        var kernel = HalfKernel.AsSpan(0, KernelReach + 1);
        runMps = runMps[..(2 * KernelReach + 1)];
        var (xy, z) = (runMps[KernelReach].XY * kernel[0], runMps[KernelReach].Z * kernel[0]);
        for (var away = 1; away <= KernelReach; away++)
        {
            ref readonly var before = ref runMps[KernelReach - away];
            ref readonly var after = ref runMps[KernelReach + away];
            xy += (before.XY + after.XY) * kernel[away];
            z += (before.Z + after.Z) * kernel[away];
        }

        return new(xy[0], xy[1], z);
    }

    /// <summary>The response of an 8 Hz Butterworth filter run forwards and backwards, from its middle on.</summary>
    private static double[] LowPassKernel()
    {
        var impulse = new Vec3[8 * KernelReach];
        impulse[4 * KernelReach] = Vec3.UnitX;
        new VectorFilter(Butterworth.LowPass(4, 8)).RunWithoutLag(impulse);
        var half = impulse.Skip(4 * KernelReach).Take(KernelReach + 1).Select(response => response.X).ToArray();
        var gain = 2 * half.Sum() - half[0];
        return Array.ConvertAll(half, weight => weight / gain);
    }

    private record struct Note(VelocityState State, Vec3? Forward, long? SegmentStart);
}
