using System.Text.Json.Serialization;

namespace Gateway.Messages;

/// <summary>
/// The data of a <c>use-minute</c> record. A restart within a minute gives two records, and so does late data. They add up.
/// </summary>
public sealed record UseMinute
{
    /// <summary>The measure that decides use: one of <see cref="UseMeasures"/>.</summary>
    public required string Measure { get; init; }

    /// <summary>The id of the model, when the measure is a learned one.</summary>
    public string? Model { get; init; }

    /// <summary><c>left</c>, <c>right</c> or null.</summary>
    public string? AffectedSide { get; init; }

    /// <summary>
    /// It comes from a sensor's own log or an imported file, and holds only seconds that no earlier record had a signal for. The
    /// others read as no signal. Left out when false.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Late { get; init; }

    /// <summary>
    /// The first second, counted from the start of the recording or on the gateway's steady clock. If late, from 1970 in UTC.
    /// </summary>
    public long StartS { get; init; }

    /// <summary>From the record's time to its first second. Left out of a whole minute, and by release 0.1.0.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? OffsetS { get; init; }

    /// <summary>The seconds that this record covers: 60, but for the first and last of a run.</summary>
    public required int DurationS { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public ArmMinute? Left { get; init; }

    /// <summary>Null when this wrist has no sensor.</summary>
    public ArmMinute? Right { get; init; }

    /// <summary>Seconds in which both arms were in use; null when they were never measured together.</summary>
    public int? BothArmsS { get; init; }

    /// <summary>Null without a signal from the sternum, and then arm swing may count as use.</summary>
    public int? WalkingS { get; init; }

    /// <summary>For each second, <c>w</c> if it was walking and otherwise <c>-</c>. Left out if none was.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? WalkingPattern { get; init; }

    /// <summary>At its end the <c>sides-swapped</c> warning stood, so each arm's figures may be the other's.</summary>
    public bool LooksSwapped { get; init; }

    /// <summary>Those of the wrists and the sternum that have no sensor or gave no signal.</summary>
    public IReadOnlyList<string> MissingSites { get; init; } = [];
}

/// <summary>One minute of one arm.</summary>
public sealed record ArmMinute
{
    /// <summary>Null when nothing was measured.</summary>
    public int? UseS { get; init; }

    /// <summary>Seconds in which the sensor was worn and the measure had an answer.</summary>
    public required int MeasuredS { get; init; }

    public int WornS { get; init; }

    public int NotWornS { get; init; }

    public int NoSignalS { get; init; }

    /// <summary><see cref="MeasuredS"/> over 60 s.</summary>
    public double Coverage { get; init; }

    /// <summary>The RMS of the wrist's acceleration about each second's mean, during use; null without use.</summary>
    public double? IntensityMps2 { get; init; }

    /// <summary>One of <see cref="UseLetters"/> for each second.</summary>
    public required string Pattern { get; init; }

    /// <summary>
    /// A removal shows only after a time. This many seconds just before this record are now known not to have been worn,
    /// whatever their own records said. <see cref="UseDay"/> allows for it.
    /// </summary>
    public int NotWornBeforeS { get; init; }

    /// <summary>
    /// Likewise, this many seconds are now known to have been measured with the sensor turned, and do not count.
    /// </summary>
    public int TurnedBeforeS { get; init; }

    /// <summary>
    /// ActiGraph counts, as a vector magnitude, for each second of <see cref="Pattern"/> that had a signal, in order. Null
    /// from a gateway that does not count.
    /// </summary>
    public IReadOnlyList<int>? Counts { get; init; }

    /// <summary>
    /// Of the gaps that ended in this record, the seconds of those that began in stillness and ended in movement, as when a
    /// sensor sleeps. Each counts for at most 300 s.
    /// </summary>
    public int GapsFromRestS { get; init; }

    /// <summary>The same for gaps that began in movement and ended in stillness. Chance gives as much of each.</summary>
    public int GapsIntoRestS { get; init; }
}
