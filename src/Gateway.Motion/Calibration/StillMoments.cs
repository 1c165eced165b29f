using System.Runtime.CompilerServices;

namespace Gateway.Motion.Calibration;

/// <summary>The means of two seconds in which a sensor felt only gravity. The rate is null without a gyroscope.</summary>
internal readonly record struct StillMoment(Vec3 AccelerationMps2, Vec3? RateRadps)
{
    public const int DurationS = 2;
}

/// <summary>Finds still moments in one sensor's uncorrected samples. It judges their spread, which no offset alters.</summary>
internal sealed class StillMoments
{
    private const int Ticks = StillMoment.DurationS * Grid.RateHz;

    /// <summary>About 12 mg and 0.7 °/s on each axis: above the noise of consumer sensors.</summary>
    private const double MostSpreadMps2 = 0.2, MostSpreadRadps = 0.02;

    /// <summary>Between the halves: a turn of 0.3 °/s, which would pass for bias.</summary>
    private const double MostDriftMps2 = 0.05;

    /// <summary>No gyroscope is further off. A steady rate above it is a turn.</summary>
    private const double MostBiasRadps = 0.2;

    private Vec3 _sumMps2, _firstHalfMps2, _sumRadps;
    private double _squaresM2ps4, _squaresRad2ps2;
    private int _ticks, _gyroscopeTicks;

    /// <summary>The still moments since the last that was not.</summary>
    public int InARow { get; private set; }

    /// <summary>There was a gap.</summary>
    public void Restart()
    {
        Clear();
        InARow = 0;
    }

    /// <summary>True when the two seconds are full, and <see cref="End"/> is due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(in ImuSample sample)
    {
        _sumMps2 += sample.AccelerationMps2;
        _squaresM2ps4 += sample.AccelerationMps2.LengthSquared;
        if (sample.HasGyroscope)
        {
            _gyroscopeTicks++;
            _sumRadps += sample.AngularRateRadps;
            _squaresRad2ps2 += sample.AngularRateRadps.LengthSquared;
        }

        if (++_ticks == Ticks / 2) _firstHalfMps2 = _sumMps2;
        return _ticks == Ticks;
    }

    /// <summary>Null if they were not still.</summary>
    public StillMoment? End()
    {
        var moment = Judge();
        InARow = moment is null ? 0 : InARow + 1;
        Clear();
        return moment;
    }

    private StillMoment? Judge()
    {
        var (meanMps2, meanRadps) = (_sumMps2 / Ticks, _sumRadps / Ticks);
        var isStill = _squaresM2ps4 / Ticks - meanMps2.LengthSquared < MostSpreadMps2 * MostSpreadMps2
            && (_sumMps2 - 2 * _firstHalfMps2).Length / (Ticks / 2) < MostDriftMps2
            && _squaresRad2ps2 / Ticks - meanRadps.LengthSquared < MostSpreadRadps * MostSpreadRadps
            && meanRadps.Length < MostBiasRadps;
        return isStill ? new(meanMps2, _gyroscopeTicks == Ticks ? meanRadps : null) : null;
    }

    private void Clear() =>
        (_sumMps2, _sumRadps, _squaresM2ps4, _squaresRad2ps2, _ticks, _gyroscopeTicks) = (default, default, 0, 0, 0, 0);
}
