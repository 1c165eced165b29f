namespace Gateway.Motion.Repetitions;

/// <summary>Why a repetition cannot be measured.</summary>
internal enum RepetitionFault
{
    Gap,
    Saturation,
    Drift,
    NoRest,
    Partial,
}

/// <summary>Judges whether a sensor's signal over a repetition can be trusted.</summary>
internal static class SignalCheck
{
    /// <summary>Interpolation across more than this could hide a movement unit.</summary>
    public const int LongestBridgeTicks = 12;

    private const double MostBridgedShare = 0.25;

    public static RepetitionFault? FaultIn(TaskSmoother smoother, long firstTick, long lastTick)
    {
        var (bridged, run, longestRun, isSaturated) = (0, 0, 0, false);
        for (var tick = firstTick; tick <= lastTick; tick++)
        {
            ref readonly var sample = ref smoother.SampleAt(tick);
            (bridged, run) = sample.IsBridged ? (bridged + 1, run + 1) : (bridged, 0);
            longestRun = Math.Max(longestRun, run);
            isSaturated |= sample.IsSaturated;
        }

        if (isSaturated) return RepetitionFault.Saturation;
        if (longestRun > LongestBridgeTicks || bridged > MostBridgedShare * (lastTick - firstTick)) return RepetitionFault.Gap;
        return smoother.HasStrayed ? RepetitionFault.Drift : null;
    }
}
