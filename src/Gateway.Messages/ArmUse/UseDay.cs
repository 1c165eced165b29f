namespace Gateway.Messages;

/// <summary>The data of a <c>use-day</c> record, and the payload of <c>use/today</c>: one of the patient's local days.</summary>
public sealed record UseDay
{
    public required DateOnly Date { get; init; }

    /// <summary>
    /// From 1, and 1 when absent. A day is recorded again when later knowledge changes it, and the highest revision stands, but
    /// never one with <c>timeUnsure</c> in place of one without. In <c>use/today</c>, the revision that the day will get.
    /// </summary>
    public int Revision { get; init => field = Math.Max(1, value); } = 1;

    /// <summary>The IANA name of the patient's time zone.</summary>
    public required string TimeZone { get; init; }

    /// <summary>1440, but for a day on which the clocks change.</summary>
    public int LengthMinutes { get; init; } = 1440;

    /// <summary>False for today so far, and for the day in which a recording ends.</summary>
    public bool Complete { get; init; }

    /// <summary>The day was measured for long enough to be compared with others.</summary>
    public required bool Valid { get; init; }

    /// <summary>Why the day is not valid, for people; null when it is.</summary>
    public string? InvalidReason { get; init; }

    /// <summary>
    /// The wrists whose sensor's log of this day has not all come yet. Until it has, the day may gain hours, and says nothing of
    /// low wear or falling use. Null when none is awaited.
    /// </summary>
    public IReadOnlyList<string>? AwaitedSites { get; init; }

    /// <summary>The measure that decided use, one of <see cref="UseMeasures"/>; the latest, if it changed.</summary>
    public required string Measure { get; init; }

    /// <summary>The id of the model, when the measure is a learned one.</summary>
    public string? Model { get; init; }

    /// <summary><c>left</c>, <c>right</c> or null.</summary>
    public string? AffectedSide { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public ArmDay? Left { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public ArmDay? Right { get; init; }

    /// <summary>
    /// The time in which both arms were measured. The use ratio and both-arm and one-arm times count only this.
    /// </summary>
    public double PairedMinutes { get; init; }

    /// <summary>
    /// The affected arm's use over the other's; null without an affected side, without use of the other arm, or if it is
    /// withheld.
    /// </summary>
    public double? UseRatio { get; init; }

    /// <summary>Why a use ratio would mislead, for people; null unless it is withheld.</summary>
    public string? UseRatioWithheld { get; init; }

    /// <summary>
    /// The arms compared by activity counts, whatever the measure. Null without an affected side or paired counts, and for
    /// a day with minutes from a gateway that does not count.
    /// </summary>
    public CountsComparison? ByCounts { get; init; }

    /// <summary>Null without paired time.</summary>
    public double? BothArmsMinutes { get; init; }

    /// <summary>Null without a signal from the sternum, and then arm swing may count as use.</summary>
    public double? WalkingMinutes { get; init; }

    /// <summary>Time that is counted in this day on the word of a clock that may have been wrong.</summary>
    public double TimeUnsureMinutes { get; init; }

    /// <summary>Those of the wrists and the sternum that have no sensor or gave no signal all day.</summary>
    public IReadOnlyList<string> MissingSites { get; init; } = [];

    /// <summary>Every hour of the day in order: 23 or 25 of them when the clocks change.</summary>
    public IReadOnlyList<UseHour> Hours { get; init; } = [];
}

/// <summary>One day of one arm. Worn, not worn and no signal add up to the day's length, or to its length so far.</summary>
public sealed record ArmDay
{
    /// <summary>Null when nothing was measured.</summary>
    public double? UseMinutes { get; init; }

    /// <summary>The time in which the sensor was worn and the measure had an answer.</summary>
    public required double MeasuredMinutes { get; init; }

    /// <summary>The part of <see cref="MeasuredMinutes"/> that came from a sensor's own log or an imported file.</summary>
    public double LateMinutes { get; init; }

    public double WornMinutes { get; init; }

    public double NotWornMinutes { get; init; }

    /// <summary>Includes the time in which the gateway was off.</summary>
    public double NoSignalMinutes { get; init; }

    /// <summary><see cref="MeasuredMinutes"/> over the day's length.</summary>
    public double Coverage { get; init; }

    /// <summary>Use of this arm while the other was measured and not in use; null without paired time.</summary>
    public double? AloneMinutes { get; init; }

    /// <summary>The RMS of the wrist's acceleration about each second's mean, during use; null without use.</summary>
    public double? IntensityMps2 { get; init; }

    /// <summary>Spells of use with no pause longer than 2 s; null when nothing was measured.</summary>
    public int? Bouts { get; init; }

    public double? MedianBoutS { get; init; }

    public int? LongestBoutS { get; init; }

    /// <summary>The sum of each worn second's ActiGraph counts; null if there were none to sum, or some are lacking.</summary>
    public long? Counts { get; init; }

    /// <summary>The worn time with 2 counts a second or more, walking included; null when <see cref="Counts"/> is.</summary>
    public double? ActiveMinutes { get; init; }
}

/// <summary>
/// The figures that studies with an ActiGraph on each wrist report, over the seconds in which both sensors were worn. They
/// count any movement, walking included.
/// </summary>
public sealed record CountsComparison
{
    /// <summary>The affected arm's active seconds over the other's; null if the other had none.</summary>
    public double? UseRatio { get; init; }

    /// <summary>
    /// The median, over the seconds in which either arm was active, of the natural logarithm of the affected arm's counts over
    /// the other's. It is −7 when only the other arm is active, and 7 when only the affected one is.
    /// </summary>
    public double MagnitudeRatio { get; init; }

    /// <summary>
    /// The mean, over the same seconds, of the other arm's counts less the affected arm's, over their sum: from −1 to 1.
    /// </summary>
    public double LateralityIndex { get; init; }
}

/// <summary>One hour of a day's profile. Use is null where nothing was measured.</summary>
public sealed record UseHour
{
    /// <summary>On the patient's clock, from 0 to 23. One comes twice when the clocks go back.</summary>
    public required int Hour { get; init; }

    public double? LeftUseMinutes { get; init; }

    public double LeftMeasuredMinutes { get; init; }

    public double? RightUseMinutes { get; init; }

    public double RightMeasuredMinutes { get; init; }
}
