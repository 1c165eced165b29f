using Gateway.Motion.Signals;

namespace Gateway.Motion.Repetitions;

/// <summary>A stretch of a <see cref="WristPath"/>, from one index to another, both included.</summary>
internal readonly record struct Stretch(int First, int Last)
{
    public int Ticks => Last - First + 1;

    public int Middle => (First + Last) / 2;

    public Range Range => First..(Last + 1);
}

/// <summary>The smoothed movement of the wrist since the last repetition or rest. It is worked out afresh as it grows.</summary>
internal sealed class WristPath
{
    /// <summary>Start and end are where speed crosses this share of the repetition's peak.</summary>
    private const double ThresholdShare = 0.05;

    /// <summary>A lower threshold, as of a movement that peaks below 0.2 m/s, would be lost in the sensor's noise.</summary>
    private const double LeastThresholdMps = 0.01;

    /// <summary>A wrist that stays below this speed is going nowhere.</summary>
    private const double RestingMps = 0.02;

    /// <summary>Tremor at rest above this RMS would keep crossing the threshold.</summary>
    private const double TremorMps = 0.005;

    /// <summary>The filters start this much earlier, so that they have settled where the path begins.</summary>
    private const int LeadInTicks = 60;

    private const int MostTicks = TaskSmoother.MemoryTicks;

    private readonly VectorFilter _lowPass = new(Butterworth.LowPass(6, 6)), _belowTremor = new(Butterworth.LowPass(4, 2.5));
    private readonly Vec3[] _velocityMps = new Vec3[MostTicks], _slowMps = new Vec3[MostTicks], _positionM = new Vec3[MostTicks];
    private readonly double[] _speedMps = new double[MostTicks], _paceMps = new double[MostTicks];
    private readonly bool[] _isMotionless = new bool[MostTicks];
    private bool _hasTremor;

    /// <summary>The tick of index 0.</summary>
    public long FirstTick { get; private set; }

    public int Count { get; private set; }

    public Stretch Whole => new(0, Count - 1);

    /// <summary>No more of it will come.</summary>
    public bool IsFinal { get; private set; }

    /// <summary>Earth frame, z up, from where the path begins.</summary>
    public ReadOnlySpan<Vec3> PositionM => _positionM.AsSpan(0, Count);

    /// <summary>Of the velocity low-passed at 6 Hz, as a camera's markers are.</summary>
    public ReadOnlySpan<double> SpeedMps => _speedMps.AsSpan(0, Count);

    /// <summary>The speed that bounds a movement: <see cref="SpeedMps"/>, less any tremor that goes on at rest.</summary>
    public ReadOnlySpan<double> PaceMps => _paceMps.AsSpan(0, Count);

    public void Read(TaskSmoother smoother, long firstTick)
    {
        (FirstTick, Count, IsFinal) = (firstTick, (int)(smoother.LastTick - firstTick + 1), !smoother.IsTracking);
        var known = (int)Math.Min(LeadInTicks, firstTick - smoother.FirstTick);
        var withLeadIn = _velocityMps.AsSpan(0, LeadInTicks + Count);
        withLeadIn[..LeadInTicks].Clear();
        smoother.Smooth(firstTick - known, withLeadIn[(LeadInTicks - known)..]);
        _lowPass.RunWithoutLag(withLeadIn);
        withLeadIn.CopyTo(_slowMps);
        _belowTremor.RunWithoutLag(_slowMps.AsSpan(0, withLeadIn.Length));

        // From here on, index 0 of each is the path's first tick.
        var velocity = _velocityMps.AsSpan(0, Count);
        withLeadIn[LeadInTicks..].CopyTo(velocity);
        _slowMps.AsSpan(LeadInTicks, Count).CopyTo(_slowMps);
        for (var i = 0; i < Count; i++)
        {
            _positionM[i] = i == 0 ? Vec3.Zero : _positionM[i - 1] + (velocity[i - 1] + velocity[i]) * (Grid.StepS / 2);
            _speedMps[i] = velocity[i].Length;
            _paceMps[i] = _hasTremor ? _slowMps[i].Length : _speedMps[i];
            _isMotionless[i] = _slowMps[i].Length < RestingMps && smoother.StepAt(firstTick + i).IsMotionless;
        }
    }

    /// <summary>
    /// Judges from a stretch of rest whether the arm has a tremor. It takes effect at the next <see cref="Read"/>.
    /// </summary>
    public void NoteTremor(Stretch rest)
    {
        var (middle, squares) = (new Stretch(rest.First + rest.Ticks / 4, rest.Last - rest.Ticks / 4), 0.0);
        for (var i = middle.First; i <= middle.Last; i++) squares += (_velocityMps[i] - _slowMps[i]).LengthSquared;
        _hasTremor = Math.Sqrt(squares / middle.Ticks) > TremorMps;
    }

    public double DistanceM(int from, int to) => (_positionM[to] - _positionM[from]).Length;

    /// <summary>The furthest that the wrist gets from where a stretch begins.</summary>
    public double SpanM(Stretch within)
    {
        var greatestM = 0.0;
        for (var i = within.First; i <= within.Last; i++) greatestM = Math.Max(greatestM, DistanceM(within.First, i));
        return greatestM;
    }

    public double ThresholdMps(Stretch movement) => Math.Max(LeastThresholdMps, ThresholdShare * _speedMps[Fastest(movement)]);

    public int Fastest(Stretch within)
    {
        var best = within.First;
        for (var i = best; i <= within.Last; i++) best = _speedMps[i] > _speedMps[best] ? i : best;
        return best;
    }

    public int Slowest(Stretch within)
    {
        var best = within.First;
        for (var i = best; i <= within.Last; i++) best = _paceMps[i] < _paceMps[best] ? i : best;
        return best;
    }

    /// <summary>The first run below a speed, from an index on, that lasts long enough.</summary>
    public Stretch? NextPause(int from, double thresholdMps, int leastTicks = 1)
    {
        for (var first = from; first < Count; first++)
        {
            var end = first;
            while (end < Count && _paceMps[end] <= thresholdMps) end++;
            if (end - first >= leastTicks) return new(first, end - 1);
            first = end;
        }

        return null;
    }

    /// <summary>The first motionless run, from an index on, that lasts long enough.</summary>
    public Stretch? NextRest(int from, int leastTicks = Pauses.RestTicks)
    {
        for (var first = from; first < Count; first++)
        {
            var end = first;
            while (end < Count && _isMotionless[end]) end++;
            if (end - first >= leastTicks) return new(first, end - 1);
            first = end;
        }

        return null;
    }
}
