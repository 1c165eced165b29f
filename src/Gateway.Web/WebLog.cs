using Microsoft.Extensions.Logging;

namespace Gateway.Web;

internal static partial class WebLog
{
    [LoggerMessage(8007, LogLevel.Error, "A web request failed. Check the disk; if it is sound, report this fault")]
    public static partial void RequestFailed(this ILogger logger, Exception fault);
}
