using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.ArmUse;

/// <summary>All that is known of one wrist in one second.</summary>
/// <param name="Wear">Whether its sensor was worn.</param>
/// <param name="IntensityMps2">The RMS of the acceleration about its mean.</param>
/// <param name="TurnedForS">When a sensor is found turned, or doubted: for how long it was, this second included.</param>
/// <param name="IsInDoubt">It may be turned, and was not corrected.</param>
/// <param name="Gap">The gap that this second ends, if there was one.</param>
/// <param name="Fixed">The answers of the measures that need no training.</param>
/// <param name="Learned">The model's answer.</param>
internal readonly record struct WristSecond(
    WearSecond Wear, double IntensityMps2, int TurnedForS, bool IsInDoubt, EndedGap Gap,
    FixedSecond Fixed = default, bool? Learned = null);

/// <summary>One second of the person.</summary>
internal readonly record struct MeasuredSecond(long Second, Stamp Minute, bool? IsWalking, WristSecond Left, WristSecond Right)
{
    /// <summary>
    /// A model learns that a still, level hand is steadying something. It never saw one on an armrest for an hour.
    /// </summary>
    private const int LongestStillUseS = 20;

    /// <summary>The warning that the wrist sensors are on the wrong arms stands.</summary>
    public bool LooksSwapped { get; init; }

    public WristSecond this[Side side] => side == Side.Left ? Left : Right;

    /// <summary>What one of <see cref="UseMeasures"/> says, before wear and walking are allowed for.</summary>
    public bool? Answer(Side side, string measure)
    {
        var wrist = this[side];
        if (wrist.Wear.State == WearState.NoSignal) return null;
        if (measure != UseMeasures.Learned) return wrist.Fixed.Answer(measure, this[side.Opposite()].Fixed);
        return wrist.Learned is { } inUse ? inUse && wrist.Wear.StillS < LongestStillUseS : null;
    }

    /// <summary>How the second counts: one of <see cref="UseLetters"/>.</summary>
    public char Letter(Side side, string measure) => (this[side].Wear.State, Answer(side, measure)) switch
    {
        (WearState.NoSignal, _) => UseLetters.NoSignal,
        (WearState.NotWorn, _) => UseLetters.NotWorn,
        (_, null) => UseLetters.Undecided,
        _ when this[side].IsInDoubt => UseLetters.Undecided,
        _ when IsWalking == true => UseLetters.Walking,
        (_, true) => UseLetters.InUse,
        _ => UseLetters.AtRest,
    };
}
