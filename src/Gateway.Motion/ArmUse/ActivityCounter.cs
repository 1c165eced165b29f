using Gateway.Motion.Signals;

namespace Gateway.Motion.ArmUse;

/// <summary>Both kinds of counts for one second of one wrist.</summary>
/// <param name="VectorMagnitude">After Bailey (2014): the mean of the last five seconds.</param>
/// <param name="Activity">After de Lucena (2017), in whole counts.</param>
internal readonly record struct Counts(double VectorMagnitude, int Activity)
{
    private const double MostLaterality = 0.95;

    /// <summary>An arm that moves is in use, unless the other has nearly all the counts.</summary>
    public bool IsInUseBeside(Counts other) => Activity > 0 && LateralityTowards(other) < MostLaterality;

    /// <summary>From −1 when only this arm moves to 1 when only the other does; null when neither does.</summary>
    public double? LateralityTowards(Counts other) =>
        other.Activity + Activity == 0 ? null : (other.Activity - Activity) / (double)(other.Activity + Activity);
}

/// <summary>Turns gravity-free acceleration into counts, as Subash and others (2022) do.</summary>
internal sealed class ActivityCounter
{
    private const double CountMps2 = 0.01664 * Units.GravityMps2, DeadBandMps2 = 0.068 * Units.GravityMps2;
    private const int TicksPerEpoch = Grid.RateHz / 10;

    private static readonly Biquad[] Band = Butterworth.BandPass(4, 0.25, 2.5);

    private readonly VectorFilter _axesFilter = new(Band), _normFilter = new(Band);
    private readonly Vec3[] _lastSeconds = new Vec3[5];
    private Vec3 _epochSumMps2, _secondSumMps2;
    private double _rectifiedSumMps2;
    private int _ticks, _epochTicks, _seconds;

    public void Restart(Vec3 freeMps2)
    {
        _axesFilter.SettleAt(freeMps2);
        _normFilter.SettleAt(Vec3.UnitX * freeMps2.Length);
        (_epochSumMps2, _secondSumMps2, _rectifiedSumMps2, _ticks, _epochTicks, _seconds) = (default, default, 0, 0, 0, 0);
    }

    /// <summary>Takes the acceleration in the earth frame, without gravity.</summary>
    public void Update(Vec3 freeMps2)
    {
        _ticks++;
        _rectifiedSumMps2 += Math.Abs(_normFilter.Update(Vec3.UnitX * freeMps2.Length).X);
        _epochSumMps2 += _axesFilter.Update(freeMps2);
        if (++_epochTicks < TicksPerEpoch) return;

        var (x, y, z) = _epochSumMps2 / TicksPerEpoch;
        _secondSumMps2 += new Vec3(BeyondDeadBand(x), BeyondDeadBand(y), BeyondDeadBand(z));
        (_epochSumMps2, _epochTicks) = (default, 0);
    }

    /// <summary>Null if the second had no samples.</summary>
    public Counts? EndSecond()
    {
        if (_ticks == 0) return null;
        _lastSeconds[_seconds++ % _lastSeconds.Length] = _secondSumMps2;

        // Summed afresh, because a running sum would leave a rounding error where the measure asks for exactly zero.
        var (known, sumMps2) = (Math.Min(_seconds, _lastSeconds.Length), 0.0);
        for (var i = 0; i < known; i++) sumMps2 += _lastSeconds[i].Length;
        var counts = new Counts(sumMps2 / known / CountMps2, (int)(_rectifiedSumMps2 / _ticks / CountMps2));
        (_secondSumMps2, _rectifiedSumMps2, _ticks) = (default, 0, 0);
        return counts;
    }

    private static double BeyondDeadBand(double valueMps2) => Math.Abs(valueMps2) < DeadBandMps2 ? 0 : valueMps2;
}
