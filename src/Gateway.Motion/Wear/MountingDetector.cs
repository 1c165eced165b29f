namespace Gateway.Motion.Wear;

/// <summary>A sensor is not strapped on as assumed.</summary>
/// <param name="TowardsHand">The axis, of those assumed to be standard, that really points to the hand or the waist.</param>
/// <param name="ForS">The seconds since it was last seen to be right, or was put on.</param>
internal sealed record TurnedSensor(Vec3 TowardsHand, int ForS)
{
    /// <summary>The mounting that puts this right. The side that faces out of the skin stays as it was.</summary>
    public Mounting Correct(Mounting assumed) => Mounting.All.First(mounting =>
        mounting.ToSensor(Vec3.UnitX).Dot(assumed.ToSensor(TowardsHand)) > 0.5
        && mounting.ToSensor(Vec3.UnitZ).Dot(assumed.ToSensor(Vec3.UnitZ)) > 0.5);
}

/// <summary>
/// Finds a turned sensor from how gravity falls: while a person walks, the trunk is upright and the arms hang. Without a
/// walk it needs ten minutes of movement that would be very odd for a sensor the right way round.
/// </summary>
internal sealed class MountingDetector(Site site, bool isAffected)
{
    private const int BackwardsAfterWalkingS = 15, QuarterTurnAfterWalkingS = 120, AfterMovingS = 600;
    private const double WalkingMajority = 0.9, OneSidedRatio = 5;

    /// <summary>
    /// A hanging arm swings faster than this. One that holds a telephone, lies in a sling or is flexed does not.
    /// </summary>
    private const double SwingRadps = 0.6;

    /// <summary>The least mean share of gravity towards the thumb that shows which arm a level forearm is.</summary>
    private const double ClearRoll = 0.2;

    private readonly bool _isForearm = site is not (Site.Sternum or Site.UpperArmLeft or Site.UpperArmRight);
    private GravityTally _walking, _moving;
    private int _unconfirmedS;
    private bool _isConfirmed;

    /// <summary>The sensor is the right way round, but rolls as the other arm does. Null until there is evidence.</summary>
    public bool? LooksLikeOtherArm { get; private set; }

    /// <summary>The sensor is off the body, and may come back any way round.</summary>
    public void Forget() =>
        (_walking, _moving, _unconfirmedS, _isConfirmed, LooksLikeOtherArm) = (default, default, 0, false, null);

    /// <summary>Takes each second of wear, null in a short gap. After an answer, the evidence starts afresh.</summary>
    public TurnedSensor? Update(SensorSecond? second, bool isWalking)
    {
        _unconfirmedS++;
        if (second is not { Shakes: true } now) return null;

        var up = now.MeanMps2.Normalized();
        _moving.Add(up);
        if (isWalking && (!_isForearm || now.TurnRadps > SwingRadps)) _walking.Add(up);
        if ((JudgeWalking() ?? JudgeMoving()) is not { } towardsHand) return null;

        var turned = new TurnedSensor(towardsHand, _unconfirmedS);
        Forget();
        return turned;
    }

    private Vec3? JudgeWalking()
    {
        if (_walking.Seconds < BackwardsAfterWalkingS) return null;
        var most = WalkingMajority * _walking.Seconds;
        if (_walking.XUp >= most) return -Vec3.UnitX;
        if (_walking.XDown >= most)
        {
            (_isConfirmed, _unconfirmedS, _walking) = (true, 0, default);
            return null;
        }

        if (_walking.Seconds < QuarterTurnAfterWalkingS) return null;

        // A weak arm often walks with its elbow bent, which looks the same as a quarter turn.
        var (tally, canTell) = (_walking, !(_isForearm && isAffected));
        _walking = default;
        return canTell && tally.YUp >= most ? -Vec3.UnitY : canTell && tally.YDown >= most ? Vec3.UnitY : null;
    }

    private Vec3? JudgeMoving()
    {
        if (_moving.Seconds < AfterMovingS) return null;
        var tally = _moving;
        _moving = default;

        // A level forearm has its thumb side up more often than down: +y on the right arm, and −y on the left.
        var thumbUp = tally.MeanLevelUp.Y * (site.Arm() == Side.Left ? -1 : 1);
        var rollsWrongWay = thumbUp < -ClearRoll && tally.MeanLevelUp.Z > 0;

        // A forearm at work also slopes up to the hand, which tells a backwards sensor from one on the other arm.
        var looksBackwards = !_isForearm || (rollsWrongWay && tally.MeanLevelUp.X < 0);
        var often = tally.Seconds * (_isForearm ? 0.1 : 0.6);
        if (tally.XUp >= often && tally.XUp > OneSidedRatio * tally.XDown && looksBackwards) return -Vec3.UnitX;

        if (tally.XDown >= often && tally.XDown > tally.XUp) (_isConfirmed, _unconfirmedS) = (true, 0);
        if (_isConfirmed && _isForearm && Math.Abs(thumbUp) > ClearRoll) LooksLikeOtherArm = rollsWrongWay;
        return null;
    }

    /// <summary>Counts the seconds in which each axis was within 40° of vertical.</summary>
    private struct GravityTally
    {
        private const double Steep = 0.766, Level = 0.5;
        private const int LeastLevelS = 120;

        public int Seconds, XUp, XDown, YUp, YDown;
        private int _levelS;
        private Vec3 _levelSum;

        /// <summary>Over the seconds with x within 30° of level; zero if they are too few to tell.</summary>
        public readonly Vec3 MeanLevelUp => _levelS < LeastLevelS ? Vec3.Zero : _levelSum / _levelS;

        public void Add(Vec3 up)
        {
            Seconds++;
            if (up.X > Steep) XUp++;
            if (up.X < -Steep) XDown++;
            if (up.Y > Steep) YUp++;
            if (up.Y < -Steep) YDown++;
            if (Math.Abs(up.X) < Level) (_levelS, _levelSum) = (_levelS + 1, _levelSum + up);
        }
    }
}
