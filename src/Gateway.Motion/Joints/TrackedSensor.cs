namespace Gateway.Motion.Joints;

/// <summary>One site as the joints see it: how it sits on its segment, and its orientations in the recent past.</summary>
internal sealed class TrackedSensor(Site site, int memoryTicks)
{
    private const double StillRadps = 4 * Units.RadPerDeg;

    /// <summary>The turn that saturation hid is worked off by the orientation filter in about this long.</summary>
    private const int RecoveryTicks = 10 * Grid.RateHz;

    /// <summary>
    /// How far +x rises, as a sine: a seated trunk's stays below the first, a resting upper arm's below the second.
    /// </summary>
    private const double MostSternumRise = -0.5, MostUpperArmRise = 0.3, HangingRise = -0.7;

    private readonly Quat?[] _past = new Quat?[memoryTicks];
    private int _slot;
    private long _tick, _soundFromTick;
    private bool _isMisplaced;

    public Site Site => site;

    public Quat SensorToSegment { get; set; } = Segments.NominalSensorToSegment(site);

    public bool IsCalibrated { get; set; }

    public PointMotion Motion { get; } = new();

    /// <summary>Sensor to its own earth frame; null while it is silent, has no gyroscope or cannot be trusted.</summary>
    public Quat? Orientation => _past[_slot];

    public Quat? SegmentOrientation => Orientation * SensorToSegment.Inverse();

    public bool HeadingIsMagnetic { get; private set; }

    public int StillTicks { get; private set; }

    /// <summary>During this step its earth frame was new or absent, so earlier headings do not apply to it.</summary>
    public bool WasInterrupted { get; private set; }

    /// <summary>
    /// The person sits in a start pose. A sternum or upper arm that does not point downwards then is on backwards or lying on the
    /// table, and is left out until it does. A forearm may point anywhere.
    /// </summary>
    public void CheckPlacement()
    {
        if (IsCalibrated || Orientation is not { } orientation || Segments.Of(site) > Segment.UpperArm) return;
        _isMisplaced = Rise(orientation) > (site == Site.Sternum ? MostSternumRise : MostUpperArmRise);
    }

    public void Update(long tick, in SiteReading reading)
    {
        var inStep = (int)(tick % PointMotion.StepTicks);
        if (inStep == 1) WasInterrupted = false;
        if (reading.IsPresent && reading.Sample.IsSaturated) _soundFromTick = tick + RecoveryTicks;
        if (_isMisplaced && reading is { IsPresent: true, Orientation: { } now }) _isMisplaced = Rise(now) > HangingRise;

        var goesOn = Orientation is not null && !reading.StartsSegment && reading.HeadingIsMagnetic == HeadingIsMagnetic;
        (_tick, _slot) = (tick, _slot + 1 == _past.Length ? 0 : _slot + 1);
        _past[_slot] = reading.IsPresent && tick >= _soundFromTick && !_isMisplaced ? reading.Orientation : null;
        if (!goesOn || Orientation is null) Interrupt(inStep, reading.HeadingIsMagnetic);
        if (Orientation is not { } orientation) return;

        var rateRadps = reading.Sample.AngularRateRadps - reading.GyroscopeBiasRadps;
        StillTicks = rateRadps.LengthSquared < StillRadps * StillRadps ? Math.Min(StillTicks + 1, memoryTicks) : 0;
        Motion.Add(orientation, reading.Sample.AccelerationMps2);
        if (inStep == 0) Motion.EndStep(orientation, rateRadps);
    }

    /// <summary>
    /// Segment to the sensor's earth frame, by the present alignment; null if not known or no longer remembered.
    /// </summary>
    public Quat? SegmentOrientationAt(long tick) =>
        tick <= _tick && _tick - tick < _past.Length ? _past[SlotBefore((int)(_tick - tick))] * SensorToSegment.Inverse() : null;

    private static double Rise(Quat orientation) => orientation.Rotate(Vec3.UnitX).Z;

    private int SlotBefore(int ticks) => (_slot - ticks + _past.Length) % _past.Length;

    private void Interrupt(int inStep, bool headingIsMagnetic)
    {
        // A step has one heading, which will be that of the new frame: its ticks in the old frame cannot be used.
        var earlierInStep = (inStep + PointMotion.StepTicks - 1) % PointMotion.StepTicks;
        for (var back = 1; back <= earlierInStep && !WasInterrupted; back++) _past[SlotBefore(back)] = null;
        (WasInterrupted, HeadingIsMagnetic, StillTicks) = (true, headingIsMagnetic, 0);
        Motion.Restart();
    }
}
