namespace Gateway.Motion.ArmUse;

/// <summary>What each published measure says about one second of one wrist. Null is no answer.</summary>
internal readonly record struct PublishedSecond(bool? Gmac2024, Counts? Counts, ForearmSecond? Forearm)
{
    public bool? VectorMagnitude => Counts is { } counts ? counts.VectorMagnitude > 0 : null;

    public bool? GrossMovement => Forearm?.GrossMovement;

    public bool? Gmac2022 => VectorMagnitude is { } moves && Forearm is { } forearm ? moves && forearm.IsLevel : null;

    /// <summary>Laterality compares the arms, so it needs both.</summary>
    public bool? ActivityCounts(in PublishedSecond otherArm) =>
        Counts is { } own && otherArm.Counts is { } other ? own.IsInUseBeside(other) : null;
}

/// <summary>Runs the published measures on one wrist.</summary>
/// <param name="gmacSettings">For the affected arm or any other.</param>
/// <param name="withOrientation">False leaves out all but GMAC 2024, which saves most of the work.</param>
internal sealed class PublishedMeasures(Gmac2024Settings gmacSettings, bool withOrientation)
{
    private readonly Gmac2024 _gmac = new(gmacSettings);
    private readonly ActivityCounter _counter = new();
    private readonly ForearmAngles _forearm = new();
    private int _ticks, _ticksInUse;
    private bool _hadOrientation;

    /// <summary>Takes a reading that is present.</summary>
    public void Update(long tick, in SiteReading reading)
    {
        var accelerationMps2 = reading.Sample.AccelerationMps2;
        if (reading.StartsSegment) _gmac.Restart(accelerationMps2);
        _ticks++;
        if (_gmac.Update(accelerationMps2)) _ticksInUse++;
        if (withOrientation && reading.Orientation is { } orientation)
            UpdateOriented(tick, orientation, accelerationMps2, restart: reading.StartsSegment || !_hadOrientation);
        _hadOrientation = reading.Orientation is not null;
    }

    public PublishedSecond EndSecond()
    {
        var second =
            new PublishedSecond(_ticks == 0 ? null : 2 * _ticksInUse >= _ticks, _counter.EndSecond(), _forearm.EndSecond());
        (_ticks, _ticksInUse) = (0, 0);
        return second;
    }

    private void UpdateOriented(long tick, Quat orientation, Vec3 accelerationMps2, bool restart)
    {
        var freeMps2 = orientation.Rotate(accelerationMps2) - Vec3.UnitZ * Units.GravityMps2;
        if (restart)
        {
            _counter.Restart(freeMps2);
            _forearm.Restart();
        }

        _counter.Update(freeMps2);
        _forearm.Update(tick, orientation);
    }
}
