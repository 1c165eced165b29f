namespace Gateway.Motion.Joints;

/// <summary>One site as the joints see it: how it sits on its segment, and its orientations in the recent past.</summary>
internal sealed class TrackedSensor(Site site, int memoryTicks)
{
    private const double StillRadps = 4 * Units.RadPerDeg;

    private readonly Quat?[] _past = new Quat?[memoryTicks];
    private int _slot;
    private long _tick;

    public Site Site => site;

    public Quat SensorToSegment { get; set; } = Segments.NominalSensorToSegment(site);

    public bool IsCalibrated { get; set; }

    public PointMotion Motion { get; } = new();

    /// <summary>Sensor to its own earth frame; null while it is silent or has no gyroscope.</summary>
    public Quat? Orientation => _past[_slot];

    public Quat? SegmentOrientation => Orientation * SensorToSegment.Inverse();

    public bool HeadingIsMagnetic { get; private set; }

    public int StillTicks { get; private set; }

    /// <summary>During this step its earth frame was new or absent, so earlier headings do not apply to it.</summary>
    public bool WasInterrupted { get; private set; }

    /// <summary>During this step it went beyond its range, so its heading may have slipped.</summary>
    public bool WasSaturated { get; private set; }

    public void Update(long tick, in SiteReading reading)
    {
        var inStep = (int)(tick % PointMotion.StepTicks);
        if (inStep == 1) (WasInterrupted, WasSaturated) = (false, false);

        var goesOn = Orientation is not null && !reading.StartsSegment && reading.HeadingIsMagnetic == HeadingIsMagnetic;
        (_tick, _slot) = (tick, _slot + 1 == _past.Length ? 0 : _slot + 1);
        _past[_slot] = reading.IsPresent ? reading.Orientation : null;
        if (!goesOn || Orientation is null) Interrupt(inStep, reading.HeadingIsMagnetic);
        if (Orientation is not { } orientation) return;

        var rateRadps = reading.Sample.AngularRateRadps - reading.GyroscopeBiasRadps;
        StillTicks = rateRadps.LengthSquared < StillRadps * StillRadps ? Math.Min(StillTicks + 1, memoryTicks) : 0;
        WasSaturated |= reading.Sample.IsSaturated;
        Motion.Add(orientation, reading.Sample.AccelerationMps2);
        if (inStep == 0) Motion.EndStep(orientation, rateRadps);
    }

    /// <summary>
    /// Segment to the sensor's earth frame, by the present alignment; null if not known or no longer remembered.
    /// </summary>
    public Quat? SegmentOrientationAt(long tick) =>
        tick <= _tick && _tick - tick < _past.Length ? _past[SlotBefore((int)(_tick - tick))] * SensorToSegment.Inverse() : null;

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
