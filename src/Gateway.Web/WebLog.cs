using System.Net;
using Microsoft.Extensions.Logging;

namespace Gateway.Web;

internal static partial class WebLog
{
    [LoggerMessage(8007, LogLevel.Error, "A web request failed. Check the disk; if it is sound, report this fault")]
    public static partial void RequestFailed(this ILogger logger, Exception fault);

    [LoggerMessage(8008, LogLevel.Warning, "{Address} holds too many connections, so its oldest are closed. Find that device")]
    public static partial void TooManyConnections(this ILogger logger, IPAddress? address);
}
