using Microsoft.Extensions.Logging;

namespace Gateway.Worker.Hosting;

internal static class ConsoleLogs
{
    /// <summary>One line for each event, with its id. Under journald a priority takes the place of the time and level.</summary>
    public static ILoggingBuilder AddGatewayConsole(this ILoggingBuilder logging, IReadOnlyDictionary<string, LogLevel> levels)
    {
        if (Environment.GetEnvironmentVariable("JOURNAL_STREAM") is { Length: > 0 }) logging.AddSystemdConsole();
        else logging.AddSimpleConsole(options => (options.SingleLine, options.TimestampFormat) = (true, "HH:mm:ss "));

        logging.AddFilter("Microsoft", LogLevel.Warning);
        foreach (var (category, level) in levels)
            logging.AddFilter(category.Equals("Default", StringComparison.OrdinalIgnoreCase) ? null : category, level);
        return logging;
    }
}
