using Microsoft.Extensions.Logging;

namespace Gateway.Measures.Joints;

internal static partial class JointsLog
{
    /// <summary>As released, since people filter their logs by it.</summary>
    public const string Category = "Gateway.Pipeline.Joints.Calibrator";

    [LoggerMessage(6001, LogLevel.Information, "Calibrated the {Side} arm; the least quality of its sensors is {Quality:F2}")]
    public static partial void Calibrated(this ILogger logger, string side, double quality);

    [LoggerMessage(6002, LogLevel.Information, "The calibration of the {Side} arm failed: {Advice}")]
    public static partial void CalibrationFailed(this ILogger logger, string side, string advice);

    [LoggerMessage(6003, LogLevel.Warning, "The stored calibration has version {Version}; upgrade, or calibrate again")]
    public static partial void CalibrationIsNewer(this ILogger logger, int version);
}
