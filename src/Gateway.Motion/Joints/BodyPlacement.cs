namespace Gateway.Motion.Joints;

/// <summary>Finds the sensors that are worn wrongly: by gravity in a start pose, and by how each arm's pair moves.</summary>
internal sealed class BodyPlacement
{
    /// <summary>
    /// Sines of how far +x rises. No resting upper arm or seated trunk passes the first; a hanging arm the second.
    /// </summary>
    private const double BackwardsRise = 0.3, HangingRise = -0.7;

    private readonly Func<Site, TrackedSensor?> _sensorAt;
    private readonly ArmPlacement?[] _arms;

    // What the latest start pose showed of each site. It holds until the sensor is seen to point as it should.
    private readonly (WearFaults Fault, long UntilTick)[] _posed = new (WearFaults, long)[Sites.Count];
    private readonly (WearFaults Faults, long UntilTick)[] _now = new (WearFaults, long)[2];

    public BodyPlacement(Func<Site, TrackedSensor?> sensorAt)
    {
        _sensorAt = sensorAt;
        _arms =
        [
            .. Sites.Sides.Select(side => sensorAt(side.UpperArm()) is { } upperArm && sensorAt(side.Wrist()) is { } wrist
                ? new ArmPlacement(upperArm, wrist)
                : null),
        ];
    }

    public void EndStep(long tick)
    {
        foreach (var arm in _arms) arm?.EndStep(tick);
        for (var site = (Site)0; (int)site < Sites.Count; site++)
        {
            if (_posed[(int)site].UntilTick <= tick || _sensorAt(site)?.Up is not { } up) continue;
            if (site == Site.Sternum ? UprightTrunk.CouldBeUpright(up) : up.X < HangingRise) _posed[(int)site].UntilTick = tick;
        }
    }

    /// <summary>
    /// The person has sat still for some ticks. Their trunk and upper arm point downwards; a forearm, anywhere.
    /// </summary>
    public void MarkStartPose(Side side, long tick, int heldTicks)
    {
        if (_sensorAt(Site.Sternum)?.MeanUp(heldTicks) is { } chestUp && !UprightTrunk.CouldBeUpright(chestUp))
            Blame(Site.Sternum, chestUp.X > BackwardsRise ? WearFaults.SternumBackwards : WearFaults.SternumNotUpright);
        if (_sensorAt(side.UpperArm())?.MeanUp(heldTicks) is { } armUp)
            Blame(side.UpperArm(), armUp.X > BackwardsRise ? WearFaults.UpperArmBackwards : WearFaults.None);
        _arms[(int)side]?.StartAfresh(tick);
        Array.Clear(_now);
    }

    public void Remount(Site site, long tick)
    {
        _posed[(int)site].UntilTick = Math.Min(_posed[(int)site].UntilTick, tick);
        if (Segments.Of(site) is Segment.UpperArm or Segment.Forearm) _arms[(int)site.Arm()!]?.StartAfresh(tick);
        Array.Clear(_now);
    }

    public WearFaults Between(Side side, long firstTick, long lastTick)
    {
        WearFaults Posed(Site site) => firstTick < _posed[(int)site].UntilTick ? _posed[(int)site].Fault : WearFaults.None;
        var moved = _arms[(int)side]?.FaultsAt((firstTick + lastTick) / 2) ?? WearFaults.None;

        // A forearm may well point upwards in a start pose, and that is what the upper arm's sensor is on when swapped.
        return Posed(Site.Sternum) | moved | (moved == WearFaults.Swapped ? WearFaults.None : Posed(side.UpperArm()));
    }

    /// <summary>Judged once a second, since it is asked for at every tick.</summary>
    public WearFaults Now(Side side, long tick)
    {
        ref var now = ref _now[(int)side];
        if (tick >= now.UntilTick) now = (Between(side, tick, tick), tick + Grid.RateHz);
        return now.Faults;
    }

    private void Blame(Site site, WearFaults fault) => _posed[(int)site] = (fault, long.MaxValue);
}
