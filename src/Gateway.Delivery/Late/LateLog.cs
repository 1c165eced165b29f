using Microsoft.Extensions.Logging;

namespace Gateway.Delivery.Late;

internal static partial class LateLog
{
    public const string Category = "Gateway.Late";

    [LoggerMessage(3401, LogLevel.Information, "Late samples of {Sites} from {From:u} to {Until:u} have been measured")]
    public static partial void WorkedOff(this ILogger log, string sites, DateTime from, DateTime until);

    [LoggerMessage(3402, LogLevel.Warning,
        "Late samples in {Path} are left out, because {Cause}. If they came from a file, import it again; and check the card")]
    public static partial void PieceLeftOut(this ILogger log, string path, string cause);

    [LoggerMessage(3403, LogLevel.Warning,
        "Part of the log of {Site} is left out, because {Cause}. That is as it should be for a sensor that was just handed over")]
    public static partial void LogLeftOut(this ILogger log, string site, string cause);

    [LoggerMessage(3404, LogLevel.Error,
        "Late samples could not be measured ({Cause}). They wait and are tried again, and live measuring goes on. "
        + "If it lasts, check the card and report it with `rehab-gateway check --support-archive`")]
    public static partial void NotWorkedOff(this ILogger log, string cause);
}
