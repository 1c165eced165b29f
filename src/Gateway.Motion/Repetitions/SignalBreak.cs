namespace Gateway.Motion.Repetitions;

/// <summary>The time from a break in the wrist's signal to the next start pose, in which its path cannot be followed.</summary>
/// <param name="tick">The last that was followed.</param>
/// <param name="up">At that tick, in the sensor's axes.</param>
/// <param name="wasMoving">A repetition or the way back from one was under way, and has been accounted for.</param>
/// <param name="cause">What broke the signal.</param>
internal sealed class SignalBreak(long tick, Vec3 up, bool wasMoving, RepetitionFault cause)
{
    /// <summary>A forearm that turns this far, faster than a resting one, has done more than fidget.</summary>
    private const double MissedTurnRad = 0.25, RestingRadps = 0.3;

    /// <summary>So has one that comes to rest at a tilt this different.</summary>
    private const double MissedTiltRad = 0.04;

    private double _turnRad;

    public long Tick => tick;

    public RepetitionFault Cause => cause;

    public bool WasMoving => wasMoving;

    public void Add(in ImuSample sample) =>
        _turnRad += sample.AngularRateRadps.Length is > RestingRadps and var rateRadps ? rateRadps * Grid.StepS : 0;

    /// <summary>A repetition seems to have begun unseen, given which way is up in the new start pose.</summary>
    public bool HidesRepetition(Vec3 upNow) => !wasMoving && (_turnRad > MissedTurnRad || upNow.AngleToRad(up) > MissedTiltRad);
}
