namespace Gateway.Messages;

/// <summary>
/// The data of a <c>repetition</c> record. An invalid repetition has its times and its reason, and no measures.
/// </summary>
public sealed record Repetition
{
    /// <summary>The <see cref="Messages.Assessment.Id"/> that it belongs to.</summary>
    public required string Assessment { get; init; }

    public required string Task { get; init; }

    /// <summary>The arm: <c>left</c> or <c>right</c>.</summary>
    public required string Side { get; init; }

    /// <summary>Counts from 1 within the assessment, invalid repetitions included.</summary>
    public required int Number { get; init; }

    public required bool Valid { get; init; }

    /// <summary>One of <see cref="InvalidReasons"/>; null when valid.</summary>
    public string? InvalidReason { get; init; }

    /// <summary>The same in an English sentence, for a clinician.</summary>
    public string? Explanation { get; init; }

    /// <summary>When speed first passes 5 % of its peak, from the first sample of the recording or of the assessment.</summary>
    public required double StartS { get; init; }

    /// <summary>When speed last falls below 5 % of its peak.</summary>
    public required double EndS { get; init; }

    public double? MovementTimeS { get; init; }

    public double? PeakSpeedMps { get; init; }

    public double? MeanSpeedMps { get; init; }

    /// <summary>
    /// From the start to the peak speed. A drink's peak may lie in any phase; see <see cref="DrinkingPhases"/>.
    /// </summary>
    public double? TimeToPeakS { get; init; }

    public double? PathLengthM { get; init; }

    /// <summary>Stops of 0.5 s or more on the way, other than at the mouth or the target.</summary>
    public int? Halts { get; init; }

    /// <summary>Their time together, which is part of the movement time.</summary>
    public double? HaltedS { get; init; }

    public double? LongestHaltS { get; init; }

    /// <summary>Null without a tremor. With one, every other measure of the wrist is of the movement without it.</summary>
    public double? TremorFrequencyHz { get; init; }

    /// <summary>Half of the wrist's swing from side to side.</summary>
    public double? TremorAmplitudeM { get; init; }

    /// <summary>The other arm moved along with this one, so it may have helped. Null without a signal from its wrist.</summary>
    public bool? OtherArmMoved { get; init; }

    /// <summary>Speed peaks, outside the drink phase. Fewer is smoother.</summary>
    public int? MovementUnits { get; init; }

    /// <summary>Spectral arc length. Negative; nearer zero is smoother.</summary>
    public double? Sparc { get; init; }

    /// <summary>Negative; nearer zero is smoother.</summary>
    public double? LogDimensionlessJerk { get; init; }

    /// <summary>How far the sternum moved from its starting point, at most; null without a sound signal from it.</summary>
    public double? TrunkDisplacementM { get; init; }

    /// <summary>Null unless the task is to drink.</summary>
    public DrinkingPhases? Phases { get; init; }

    /// <summary>Speed at 0, 1, … 100 % of the movement time.</summary>
    public IReadOnlyList<double>? SpeedProfileMps { get; init; }

    /// <summary>Null when no joint's angle is known, as with the wrist's sensor alone.</summary>
    public RepetitionJoints? Joints { get; init; }

    /// <summary>Sites that would have added measures, and gave no sound signal throughout.</summary>
    public IReadOnlyList<string>? MissingSites { get; init; }
}

/// <summary>The phases of a drink. Their five lengths add up to the movement time.</summary>
public sealed record DrinkingPhases
{
    /// <summary>Null, like <see cref="ForwardTransportS"/>, when the hand did not slow down at the glass.</summary>
    public double? ReachS { get; init; }

    /// <summary>The peak within the reach phase; null without that phase.</summary>
    public double? ReachPeakSpeedMps { get; init; }

    /// <summary>From the start to that peak.</summary>
    public double? ReachTimeToPeakS { get; init; }

    public double? ForwardTransportS { get; init; }

    public required double DrinkS { get; init; }

    /// <summary>Null, like <see cref="ReturnS"/>, when the hand did not slow down to put the glass back.</summary>
    public double? BackTransportS { get; init; }

    public double? ReturnS { get; init; }
}

public static class InvalidReasons
{
    /// <summary>Too many of the wrist's samples were lost.</summary>
    public const string Gap = "gap";

    /// <summary>A sensor that sends no time lost samples, which left the speed too uncertain.</summary>
    public const string LostSamples = "lost-samples";

    /// <summary>The movement went beyond the sensor's range.</summary>
    public const string Saturation = "saturation";

    /// <summary>The path is one that no arm could make, or the readings contradict each other.</summary>
    public const string Drift = "drift";

    /// <summary>The movement was too slow and gentle for the sensor to follow, or to tell where it ended.</summary>
    public const string TooFaint = "too-faint";

    /// <summary>The wrist's sensor is on the upper arm, so what it measured is not the wrist.</summary>
    public const string Swapped = "swapped";

    /// <summary>The other arm made the movement, and this one was only carried along.</summary>
    public const string WrongArm = AssessmentReasons.WrongArm;

    /// <summary>The hand was not at rest before it, or after it.</summary>
    public const string NoRest = "no-rest";

    /// <summary>The hand stayed short of the target or of home, or a drink has only one of its reach and its return.</summary>
    public const string Partial = "partial";

    /// <summary>The hand went out and came back, and hardly rose.</summary>
    public const string NoLift = "no-lift";

    /// <summary>It was under half the size of this person's other attempts.</summary>
    public const string TooSmall = "too-small";

    /// <summary>It was over twice their size, or went another way.</summary>
    public const string OffTask = "off-task";
}
