using System.Runtime.CompilerServices;

namespace Gateway.Motion.ArmUse;

/// <summary>What each measure that needs no training says about one second of one wrist. Null is no answer.</summary>
internal readonly record struct FixedSecond(
    bool? Gmac, bool? Gmac2024, Counts? Counts, ForearmSecond? Forearm, int ActiGraphCounts)
{
    public bool? VectorMagnitude => Counts is { } counts ? counts.VectorMagnitude > 0 : null;

    public bool? GrossMovement => Forearm?.GrossMovement;

    public bool? Gmac2022 => VectorMagnitude is { } moves && Forearm is { } forearm ? moves && forearm.IsLevel : null;

    /// <summary>Laterality compares the arms, so it needs both.</summary>
    public bool? ActivityCounts(in FixedSecond otherArm) =>
        Counts is { } own && otherArm.Counts is { } other ? own.IsInUseBeside(other) : null;

    public double? Laterality(in FixedSecond otherArm) =>
        Counts is { } own && otherArm.Counts is { } other ? own.LateralityTowards(other) : null;
}

/// <summary>Runs the default measure, the published ones and the counts on one wrist.</summary>
/// <param name="isAffected">Only GMAC 2024 asks.</param>
/// <param name="withPublished">False leaves out the published measures, which saves most of the work.</param>
internal sealed class FixedMeasures(bool isAffected, bool withPublished)
{
    private readonly WindowCutter _cutter = new(withNorm: false);
    private readonly ForearmHistory _history = new();
    private readonly Gmac _gmac = new(new());
    private readonly ActiGraphCounter _actiGraph = new();
    private readonly Gmac2024 _gmac2024 = new(Gmac2024Settings.For(isAffected));
    private readonly ActivityCounter _counter = new();
    private readonly ForearmAngles _forearm = new();
    private int _ticks, _ticksInUse;
    private bool _hadOrientation;

    /// <summary>Takes every tick's reading, present or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(long tick, in SiteReading reading)
    {
        _cutter.Update(tick, reading);
        if (WindowCutter.EndsWindow(tick)) EndWindow();
        if (!reading.IsPresent) return;

        if (reading.StartsSegment) _actiGraph.Restart(reading.Sample.AccelerationMps2);
        _actiGraph.Update(tick, reading.Sample.AccelerationMps2);
        if (withPublished) UpdatePublished(tick, reading);
    }

    public FixedSecond EndSecond()
    {
        bool? gmac2024 = _ticks == 0 ? null : 2 * _ticksInUse >= _ticks;
        (_ticks, _ticksInUse) = (0, 0);
        return new(_gmac.EndSecond(), gmac2024, _counter.EndSecond(), _forearm.EndSecond(), _actiGraph.EndSecond());
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EndWindow() => _gmac.Update(_history.Add(_cutter.EndWindow()));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UpdatePublished(long tick, in SiteReading reading)
    {
        var accelerationMps2 = reading.Sample.AccelerationMps2;
        if (reading.StartsSegment) _gmac2024.Restart(accelerationMps2);
        _ticks++;
        if (_gmac2024.Update(accelerationMps2)) _ticksInUse++;
        if (reading.Orientation is { } orientation)
            UpdateOriented(tick, orientation, accelerationMps2, restart: reading.StartsSegment || !_hadOrientation);
        _hadOrientation = reading.Orientation is not null;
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
