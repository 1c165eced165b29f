using Gateway.Messages;
using Microsoft.Extensions.Logging;

namespace Gateway.Pipeline.Stages;

/// <summary>One kind of bad sample, in words for the technician.</summary>
internal sealed partial class SignalFault(Func<SignalFaults, long> count, string problem, Action<ILogger, string> warn)
{
    private const string InvalidText =
        "Readings are NaN, missing, lone spikes or out of range. If it goes on, restart or replace the sensor.";
    private const string SaturatedText =
        "The sensor is saturated: it reached the end of its range. If it happens often, use a wider range.";
    private const string FrozenText = "The sensor is frozen: it repeats one reading. Switch it off and on.";
    private const string BackwardsText = "The sensor's time stands still or runs backwards. If it goes on, restart the sensor.";
    private const string UnitsText =
        "The units or range are wrong: no 1 g at rest, or rates in degrees. Reset and calibrate the sensor, or convert the file.";
    private const string GyroscopeText =
        "The gyroscope is frozen or missing, which leaves arm use alone. If it goes on, restart the sensor.";
    private const string DroppedText =
        "Samples came too late or too fast, and were dropped. Check the load on the gateway, and the radio link.";

    public static IReadOnlyList<SignalFault> All { get; } =
    [
        new(faults => faults.Invalid, InvalidText, LogInvalid) { WarnFrom = 2 },
        new(faults => faults.Saturated, SaturatedText, LogSaturated) { LeavesOut = false, WarnFrom = 5 },
        new(faults => faults.Frozen, FrozenText, LogFrozen),
        new(faults => faults.TimeBackwards, BackwardsText, LogBackwards) { WarnFrom = 2 },
        new(faults => faults.WrongUnits, UnitsText, LogUnits),
        new(faults => faults.WithoutGyroscope, GyroscopeText, LogGyroscope) { LeavesOut = false, WarnFrom = 5 },

        // A sensor that connects brings one burst of samples that the grid has passed.
        new(faults => faults.Dropped, DroppedText, LogDropped) { LeavesOut = false, WarnAfterSeconds = 3 },
    ];

    /// <summary>What is wrong, and what to do.</summary>
    public string Problem => problem;

    /// <summary>Validation leaves such samples out, so that a sensor with many of them measures nothing.</summary>
    public bool LeavesOut { get; private init; } = true;

    /// <summary>The samples in one second that are worth a line in the log. Fewer are only counted.</summary>
    public int WarnFrom { get; private init; } = 1;

    /// <summary>For how many seconds running that must go on.</summary>
    public int WarnAfterSeconds { get; private init; } = 1;

    public long Count(SignalFaults faults) => count(faults);

    public void Warn(ILogger log, string site) => warn(log, site);

    [LoggerMessage(1201, LogLevel.Warning, "{Site}: " + InvalidText)]
    private static partial void LogInvalid(ILogger log, string site);

    [LoggerMessage(1202, LogLevel.Warning, "{Site}: " + SaturatedText)]
    private static partial void LogSaturated(ILogger log, string site);

    [LoggerMessage(1203, LogLevel.Warning, "{Site}: " + FrozenText)]
    private static partial void LogFrozen(ILogger log, string site);

    [LoggerMessage(1204, LogLevel.Warning, "{Site}: " + BackwardsText)]
    private static partial void LogBackwards(ILogger log, string site);

    [LoggerMessage(1205, LogLevel.Warning, "{Site}: " + UnitsText)]
    private static partial void LogUnits(ILogger log, string site);

    [LoggerMessage(1206, LogLevel.Warning, "{Site}: " + DroppedText)]
    private static partial void LogDropped(ILogger log, string site);

    [LoggerMessage(1207, LogLevel.Warning, "{Site}: " + GyroscopeText)]
    private static partial void LogGyroscope(ILogger log, string site);
}
