namespace Gateway.Motion.Wear;

/// <summary>What the evidence says of a sensor's mounting.</summary>
/// <param name="TowardsHand">The axis, of those assumed to be standard, that seems to point to the hand or the waist.</param>
/// <param name="ForS">The seconds since it was last seen to be right, or was put on.</param>
/// <param name="IsSure">The evidence is good enough to act on; otherwise it is only a reason for doubt.</param>
internal sealed record MountingFinding(Vec3 TowardsHand, int ForS, bool IsSure)
{
    public bool IsTurned => TowardsHand != Vec3.UnitX;

    /// <summary>The mounting that puts this right. The side that faces out of the skin stays as it was.</summary>
    public Mounting Correct(Mounting assumed) => Mounting.All.First(mounting =>
        mounting.ToSensor(Vec3.UnitX).Dot(assumed.ToSensor(TowardsHand)) > 0.5
        && mounting.ToSensor(Vec3.UnitZ).Dot(assumed.ToSensor(Vec3.UnitZ)) > 0.5);
}

/// <summary>
/// Finds a turned sensor from how gravity falls: while a person walks, the trunk is upright and the arms hang. Without a
/// walk it weighs each ten minutes of movement.
/// </summary>
internal sealed class MountingDetector(Site site, bool isAffected)
{
    private const int BackwardsAfterWalkingS = 15, QuarterTurnAfterWalkingS = 120, AfterMovingS = 600;
    private const double WalkingMajority = 0.9, OneSidedRatio = 5;

    /// <summary>A shorter gap is more likely the radio's. If it cost the evidence, a poor link would never be checked.</summary>
    private const int HandledAfterGapS = 600;

    /// <summary>The least mean share of gravity towards the thumb that shows which way a level forearm is rolled.</summary>
    private const double ClearRoll = 0.2;

    /// <summary>Real wrists at everyday tasks give a leverage of 0.1 to 0.4.</summary>
    private const double ClearLeverage = 0.12, SomeLeverage = 0.05;

    private readonly bool _isForearm = site is not (Site.Sternum or Site.UpperArmLeft or Site.UpperArmRight);
    private MovementTally _walking, _moving;
    private int _unconfirmedS, _silentS;
    private bool _isConfirmed, _hasWalkedRight;

    /// <summary>The sensor is the right way round, but rolls as the other arm does. Null until there is evidence.</summary>
    public bool? LooksLikeOtherArm { get; private set; }

    /// <summary>The sensor is off the body, and may come back any way round.</summary>
    public void Forget()
    {
        (_walking, _moving, _unconfirmedS) = (default, default, 0);
        (_isConfirmed, _hasWalkedRight, LooksLikeOtherArm) = (false, false, null);
    }

    /// <summary>Takes each second of wear, null in a gap. Answers whenever it has weighed some evidence.</summary>
    public MountingFinding? Update(SensorSecond? second, bool isWalking)
    {
        _unconfirmedS++;
        _silentS = second is null ? Math.Min(_silentS + 1, HandledAfterGapS) : 0;
        if (_silentS == HandledAfterGapS) Forget();
        if (second is not { Shakes: true } now) return null;

        if (!isWalking) _moving.Add(now);
        else if (!_isForearm || now.Swings) _walking.Add(now);
        else _moving.Add(now with { Lever = default });

        var finding = JudgeWalking() ?? JudgeMoving();
        if (finding is { IsSure: true, IsTurned: true }) Forget();
        else if (finding is { IsSure: true }) (_isConfirmed, _unconfirmedS) = (true, 0);
        return finding;
    }

    private MountingFinding Sure(Vec3 towardsHand) => new(towardsHand, _unconfirmedS, IsSure: true);

    private MountingFinding? JudgeWalking()
    {
        if (_walking.Seconds < BackwardsAfterWalkingS) return null;
        var most = WalkingMajority * _walking.Seconds;
        if (_walking.XUp >= most) return Sure(-Vec3.UnitX);
        if (_walking.XDown >= most)
        {
            (_hasWalkedRight, _walking) = (true, default);
            return Sure(Vec3.UnitX);
        }

        if (_walking.Seconds < QuarterTurnAfterWalkingS) return null;

        // A weak arm often walks with its elbow bent, which looks the same as a quarter turn.
        var (tally, canTell) = (_walking, !(_isForearm && isAffected));
        _walking = default;
        return canTell && tally.YUp >= most ? Sure(-Vec3.UnitY) : canTell && tally.YDown >= most ? Sure(Vec3.UnitY) : null;
    }

    private MountingFinding? JudgeMoving()
    {
        if (_moving.Seconds < AfterMovingS) return null;
        var finding = _isForearm ? JudgeForearm(_moving) : JudgeUpright(_moving);
        (_moving, _hasWalkedRight) = (default, false);
        return finding;
    }

    /// <summary>The trunk and the upper arm are upright for most of the time that they move.</summary>
    private MountingFinding? JudgeUpright(in MovementTally tally)
    {
        var often = 0.6 * tally.Seconds;
        if (tally.XUp >= often && tally.XUp > OneSidedRatio * tally.XDown) return Sure(-Vec3.UnitX);
        return tally.XDown >= often ? Sure(Vec3.UnitX) : null;
    }

    /// <summary>
    /// Two signs of a backwards sensor correct it, and one puts it in doubt. Each alone has an innocent cause: the thumb's
    /// side is down on the other arm too, and rising from a chair lifts a wrist as its forearm tilts down. Neither
    /// counts against an arm that is seen to hang.
    /// </summary>
    private MountingFinding JudgeForearm(in MovementTally tally)
    {
        // A level forearm has its thumb side up more often than down: +y on the right arm, and −y on the left.
        var (levelUp, leverage, often) = (tally.MeanLevelUp, tally.Leverage, 0.1 * tally.Seconds);
        var thumbUp = levelUp.Y * (site.Arm() == Side.Left ? -1 : 1);
        var rollsWrongWay = thumbUp < -ClearRoll && levelUp.Z > 0;
        var leversWrongWay = leverage < -ClearLeverage && thumbUp < ClearRoll && !_hasWalkedRight && !tally.Dangles;
        var hangsUpwards =
            tally.XUp >= often && tally.XUp > OneSidedRatio * tally.XDown && levelUp.X < 0 && leverage < SomeLeverage;
        var swingsUpwards = tally.SwingsUpwards && !_hasWalkedRight;
        if (rollsWrongWay && (leversWrongWay || hangsUpwards || swingsUpwards)) return Sure(-Vec3.UnitX);

        var hangs = tally.XDown >= often && tally.XDown > tally.XUp
            && (leverage > -SomeLeverage || (tally.Dangles && !rollsWrongWay));
        var isRight = _hasWalkedRight || hangs || leverage > ClearLeverage || (thumbUp > ClearRoll && leverage > -ClearLeverage);
        var isKnown = isRight || _isConfirmed;
        var danglesUpwards = swingsUpwards || (tally.DanglesUpwards && thumbUp < ClearRoll && !_hasWalkedRight);
        if (leversWrongWay || danglesUpwards || (rollsWrongWay && leverage < SomeLeverage && !isKnown && !tally.Dangles))
            return new(-Vec3.UnitX, _unconfirmedS, IsSure: false);

        if (isKnown && Math.Abs(thumbUp) > ClearRoll) LooksLikeOtherArm = rollsWrongWay;
        return new(Vec3.UnitX, _unconfirmedS, isRight);
    }
}
