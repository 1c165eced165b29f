using Gateway.Motion.Repetitions.Smoothing;

namespace Gateway.Motion.Repetitions;

/// <summary>Why a repetition cannot be measured.</summary>
internal enum RepetitionFault
{
    Gap,
    LostSamples,
    Saturation,
    Drift,
    TooFaint,
    NoRest,
    Partial,
    NoLift,
    TooSmall,
    OffTask,
}

/// <summary>Judges whether a sensor's signal over a repetition can be trusted.</summary>
internal static class SignalCheck
{
    /// <summary>Interpolation across more than this could hide a movement unit.</summary>
    public const int LongestBridgeTicks = 12;

    private const double MostBridgedShare = 0.25;

    public static RepetitionFault? FaultIn(ReadOnlySpan<ImuSample> samples, TaskSmoother smoother, Stretch within)
    {
        var (bridged, run, longestRun, isSuspect) = (0, 0, 0, false);
        for (var index = within.First; index <= within.Last; index++)
        {
            if (samples[index].IsSaturated) return RepetitionFault.Saturation;
            (bridged, run) = samples[index].IsBridged ? (bridged + 1, run + 1) : (bridged, 0);
            longestRun = Math.Max(longestRun, run);
            isSuspect |= smoother.IsSuspectAt(index);
        }

        if (longestRun > LongestBridgeTicks || bridged > MostBridgedShare * within.Ticks) return RepetitionFault.Gap;
        return isSuspect ? RepetitionFault.Drift : null;
    }
}
