namespace Gateway.Motion.Calibration;

/// <summary>The still moments in which gravity came from about one direction.</summary>
/// <param name="MeanMps2">Their mean direction, at their mean size. Uncorrected, in the sensor's axes.</param>
/// <param name="Moments">How many they were, up to the most that are remembered.</param>
/// <param name="AgeMoments">The still moments in other poses since the last of them.</param>
internal readonly record struct StillPose(Vec3 MeanMps2, int Moments, int AgeMoments);

/// <summary>
/// Learns one sensor's faults from its still moments, and starts afresh when they stop fitting, as when it has been swapped
/// for another. Each direction counts once however long it was held, so a night on the table does not outweigh the day.
/// </summary>
internal sealed class CalibrationLearner
{
    /// <summary>Each axis is down, about level or up, which makes 26 directions and an unused middle.</summary>
    private const int Directions = 27;

    private const double LevelSine = 0.38;

    /// <summary>Two minutes, before which nothing is offered. Means also forget at this pace, to follow temperature.</summary>
    private const int SettledMoments = 60;

    /// <summary>Three days of stillness. An older pose may be from another season, or a like sensor.</summary>
    private const int OldestMoments = 3 * 24 * 3600 / StillMoment.DurationS;

    /// <summary>More than temperature explains. Ten seconds of it is longer than a lift accelerates.</summary>
    private const double OtherSensorMps2 = 0.1, OtherSensorRadps = 0.02;

    private const int OtherSensorMoments = 5, FitEveryMoments = 15;

    private readonly StillPose[] _poses = new StillPose[Directions];
    private readonly GravityFit _fit = new();
    private int _misfits, _sinceFit;

    public IEnumerable<StillPose> Poses => _poses.Where(pose => pose.Moments > 0);

    public Vec3 GyroscopeBiasRadps { get; private set; }

    public int GyroscopeMoments { get; private set; }

    /// <summary>As much as the moments so far support.</summary>
    public SensorCorrection Correction
    {
        get
        {
            var moments = 0;
            foreach (var pose in _poses) moments += pose.Moments;
            return moments < SettledMoments
                ? default
                : _fit.Supported with { GyroscopeBiasRadps = GyroscopeMoments < SettledMoments ? default : GyroscopeBiasRadps };
        }
    }

    /// <summary>Goes on from what an earlier run had learnt.</summary>
    public void Restore(IEnumerable<StillPose> poses, Vec3 gyroscopeBiasRadps, int gyroscopeMoments)
    {
        Array.Clear(_poses);
        foreach (var pose in poses) _poses[DirectionOf(pose.MeanMps2)] = pose;
        (GyroscopeBiasRadps, GyroscopeMoments, _misfits) = (gyroscopeBiasRadps, gyroscopeMoments, 0);
        _fit.Fit(_poses);
    }

    /// <summary>False if this moment has shown that all that was learnt is another sensor's, and it is forgotten.</summary>
    public bool Add(in StillMoment moment)
    {
        var isMisfit = _fit.SurpriseMps2(moment.AccelerationMps2) > OtherSensorMps2
            || (GyroscopeMoments > 0 && (moment.RateRadps - GyroscopeBiasRadps)?.Length > OtherSensorRadps);
        _misfits = isMisfit ? _misfits + 1 : 0;
        if (_misfits is > 0 and < OtherSensorMoments) return true;

        if (isMisfit) Restore([], default, 0);
        AddPose(moment.AccelerationMps2);
        if (moment.RateRadps is { } rateRadps)
        {
            GyroscopeMoments = Math.Min(GyroscopeMoments + 1, SettledMoments);
            GyroscopeBiasRadps = Vec3.Lerp(GyroscopeBiasRadps, rateRadps, 1.0 / GyroscopeMoments);
        }

        return !isMisfit;
    }

    private static int DirectionOf(Vec3 accelerationMps2)
    {
        static int Third(double sine) => sine < -LevelSine ? 0 : sine > LevelSine ? 2 : 1;
        var (x, y, z) = accelerationMps2.Normalized();
        return 9 * Third(x) + 3 * Third(y) + Third(z);
    }

    private void AddPose(Vec3 readingMps2)
    {
        foreach (ref var other in _poses.AsSpan())
        {
            var isKept = other.Moments > 0 && other.AgeMoments < OldestMoments;
            other = isKept ? other with { AgeMoments = other.AgeMoments + 1 } : default;
        }

        // A plain mean of readings from different directions would be shorter than any of them.
        ref var pose = ref _poses[DirectionOf(readingMps2)];
        var moments = Math.Min(pose.Moments + 1, SettledMoments);
        var sizeMps2 = double.Lerp(pose.MeanMps2.Length, readingMps2.Length, 1.0 / moments);
        pose = new(Vec3.Lerp(pose.MeanMps2, readingMps2, 1.0 / moments).Normalized() * sizeMps2, moments, 0);
        if (moments > 1 && ++_sinceFit < FitEveryMoments) return;

        _sinceFit = 0;
        _fit.Fit(_poses);
    }
}
