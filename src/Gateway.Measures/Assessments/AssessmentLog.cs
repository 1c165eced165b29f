using Microsoft.Extensions.Logging;

namespace Gateway.Measures.Assessments;

internal static partial class AssessmentLog
{
    public static ILogger For(MeasureContext context) => context.Logs.CreateLogger("Gateway.Assessments");

    [LoggerMessage(5001, LogLevel.Information, "Assessment {Id} of {Task} ended as {Outcome}, with {Valid} valid repetitions")]
    public static partial void Ended(this ILogger logger, string id, string task, string outcome, int valid);

    [LoggerMessage(5002, LogLevel.Warning,
        "Assessment {Id} lost its sensor at {Site}; check that it is charged and in range, then start the assessment again")]
    public static partial void SensorLost(this ILogger logger, string id, string site);

    [LoggerMessage(5003, LogLevel.Warning,
        "Not all raw samples of assessment {Id} were kept ({Cause}); its results stand, but check the disk's space and health")]
    public static partial void RawSamplesLost(this ILogger logger, string id, string cause);
}
