using Microsoft.Extensions.Logging;

namespace Gateway.Sensors.Supervision;

internal static partial class SensorLog
{
    [LoggerMessage(2001, LogLevel.Information, "{Site} is streaming")]
    public static partial void Streaming(ILogger logger, string site);

    [LoggerMessage(2002, LogLevel.Information, "{Site} is a {Product}")]
    public static partial void Recognised(ILogger logger, string site, string product);

    [LoggerMessage(2003, LogLevel.Information, "{Site} is logging on board")]
    public static partial void Recording(ILogger logger, string site);

    [LoggerMessage(2101, LogLevel.Warning, "{Site} has no signal. {Problem} The gateway keeps trying.")]
    public static partial void NoSignal(ILogger logger, string site, string problem);

    [LoggerMessage(2102, LogLevel.Warning, "{Site} cannot be used. {Problem}")]
    public static partial void Unusable(ILogger logger, string site, string problem);

    [LoggerMessage(2103, LogLevel.Warning, "{Site} is down to {RateHz} Hz. {Problem}")]
    public static partial void Slow(ILogger logger, string site, int rateHz, string problem);

    [LoggerMessage(2104, LogLevel.Warning, "{Site} has {Percent} % of its battery left; charge it")]
    public static partial void BatteryLow(ILogger logger, string site, int percent);

    [LoggerMessage(2105, LogLevel.Error, "Reading {Site} failed unexpectedly and starts again; please report this")]
    public static partial void Unexpected(ILogger logger, string site, Exception cause);

    [LoggerMessage(2111, LogLevel.Warning, "{Site} has trouble with its log. {Problem}")]
    public static partial void LogProblem(ILogger logger, string site, string problem);

    [LoggerMessage(2112, LogLevel.Warning, "{Site} had its clock reset, so part of its log belongs to no day; keep it charged")]
    public static partial void TimeUnsure(ILogger logger, string site);

    [LoggerMessage(2113, LogLevel.Warning, "The notes on the clock of {Site} cannot be read and begin anew; check the card")]
    public static partial void StateLost(ILogger logger, string site);

    [LoggerMessage(2201, LogLevel.Warning, "Every sensor on {Adapter} fails, so it is switched off and on; wait a minute")]
    public static partial void PowerCycle(ILogger logger, string adapter);

    [LoggerMessage(2202, LogLevel.Error, "Every sensor on {Adapter} still fails; restart the gateway or fit a USB adapter")]
    public static partial void AdapterStuck(ILogger logger, string adapter);
}
