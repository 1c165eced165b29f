using Gateway.Motion.Orientation;

namespace Gateway.Motion.Joints;

/// <summary>
/// The direction that trunk rotation is counted from. With no sensor on the pelvis, that is where the trunk last rested,
/// which also takes up the drift of the sternum's heading.
/// </summary>
internal sealed class Facing(TrackedSensor sternum, int memoryTicks)
{
    private const int RestTicks = 150;
    private const double AtRestS = 2, MovingS = 12;

    /// <summary>Beyond this it is the whole person who has turned, and the direction is lost until they rest.</summary>
    private const double MostTwistRad = 50 * Units.RadPerDeg;

    private readonly double[] _pastRad = new double[memoryTicks / PointMotion.StepTicks];
    private long _step;

    /// <summary>In the sternum's earth frame; NaN when not known.</summary>
    public double NowRad { get; private set; } = double.NaN;

    public double RadAt(long step) => step > _step ? NowRad : _pastRad[step % _pastRad.Length];

    /// <summary>The trunk is not twisted now.</summary>
    public void Centre() => NowRad = sternum.SegmentOrientation is { } trunk ? ArmAngles.TwistRad(trunk) : double.NaN;

    public void EndStep(long step)
    {
        var isResting = sternum.StillTicks >= RestTicks;
        if (sternum.WasInterrupted || (isResting && double.IsNaN(NowRad)))
        {
            Centre();
        }
        else if (sternum.SegmentOrientation is { } trunk)
        {
            var twistRad = Earth.Wrap(ArmAngles.TwistRad(trunk) - NowRad);
            NowRad += Math.Abs(twistRad) > MostTwistRad
                ? double.NaN
                : twistRad * PointMotion.StepS / (isResting ? AtRestS : MovingS);
        }

        _pastRad[(_step = step) % _pastRad.Length] = NowRad;
    }
}
