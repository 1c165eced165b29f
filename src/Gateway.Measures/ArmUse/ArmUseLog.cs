using Microsoft.Extensions.Logging;

namespace Gateway.Measures.ArmUse;

internal static partial class ArmUseLog
{
    /// <summary>As released, since people filter their logs by it.</summary>
    public const string Category = "Gateway.Pipeline.ArmUse.ArmUseMeasure";

    [LoggerMessage(4001, LogLevel.Warning,
        "The measure {Measure} has had no answer for {Site} for a minute: it needs a gyroscope, and activity-counts needs both "
        + "wrists. Check the sensors, or set ArmUse:Measure to gmac")]
    public static partial void MeasureHasNoAnswer(ILogger logger, string measure, string site);

    [LoggerMessage(4002, LogLevel.Warning, "Alert {Code}, which says what to do: {Advice}")]
    public static partial void AlertRaised(ILogger logger, string code, string advice);

    [LoggerMessage(4003, LogLevel.Warning,
        "{Minutes} minutes of arm use are dated {Date}, which is still to come, so they may count in the wrong day. "
        + "Check the clock with timedatectl")]
    public static partial void MinutesOutOfPlace(ILogger logger, int minutes, DateOnly date);

    [LoggerMessage(4004, LogLevel.Warning,
        "Late data for {Date} is left out, because that day was recorded in another time zone, or from minutes that the journal "
        + "no longer has. Use analyze on the recording instead")]
    public static partial void DayCannotBeRevised(ILogger logger, DateOnly date);
}
