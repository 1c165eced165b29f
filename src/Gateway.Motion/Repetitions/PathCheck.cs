using Gateway.Motion.Repetitions.Smoothing;

namespace Gateway.Motion.Repetitions;

/// <summary>Judges whether the path over an attempt is sure enough to be measured.</summary>
internal static class PathCheck
{
    /// <summary>No seated person's wrist gets further than this from where it started.</summary>
    private const double ArmSpanM = 1.3;

    /// <summary>A hand that is faster than this share of its peak at the start or the end is in mid-movement.</summary>
    private const double MostEdgeShare = 0.15;

    /// <summary>
    /// The RMS of the smoother's own uncertainty over the mean speed. That is cautious: errors of 20 % begin near this limit,
    /// and sooner the more samples were lost.
    /// </summary>
    private const double MostUncertainShare = 0.85, LessPerUnplacedLoss = 8;

    /// <summary>Below this peak, the threshold is close to the errors of a sound sensor.</summary>
    private const double SlowMps = 0.25;

    /// <summary>Less than this may be a sensor whose clock is a little slow.</summary>
    private const double NoticeableLoss = 0.005;

    public static RepetitionFault? FaultIn(WristPath path, TaskSmoother smoother, Stretch span, double unplacedLoss)
    {
        if (path.SpanM(span) > ArmSpanM) return RepetitionFault.Drift;
        var isDelicate = path.PeakMps(span) < SlowMps || unplacedLoss > NoticeableLoss;
        var isUnsure = (isDelicate && HasVagueEnds(path, smoother, span))
            || RmsUncertaintyMps(smoother, span) > (MostUncertainShare - LessPerUnplacedLoss * unplacedLoss) * path.MeanMps(span);
        if (isUnsure) return unplacedLoss > NoticeableLoss ? RepetitionFault.LostSamples : RepetitionFault.TooFaint;

        var edgeMps = Math.Max(path.SpeedMps[span.First], path.SpeedMps[span.Last]);
        return span.First == 0 || edgeMps > MostEdgeShare * path.PeakMps(span) ? RepetitionFault.NoRest : null;
    }

    private static double RmsUncertaintyMps(TaskSmoother smoother, Stretch span) =>
        Math.Sqrt(Enumerable.Range(span.First, span.Ticks).Average(index => Math.Pow(smoother.UncertaintyMpsAt(index), 2)));

    /// <summary>A fifth of its time lies in tails whose speed cannot be told from the threshold.</summary>
    private static bool HasVagueEnds(WristPath path, TaskSmoother smoother, Stretch span)
    {
        var (thresholdMps, first, last) = (path.ThresholdMps(span), span.First, span.Last);
        bool IsClear(int index) => smoother.UncertaintyMpsAt(index) is var sdMps
            && path.SpeedMps[index] > thresholdMps + (sdMps > thresholdMps / 2 ? 0.4 * sdMps : 0);
        while (first < last && !IsClear(first)) first++;
        while (last > first && !IsClear(last)) last--;
        return last - first < 0.8 * span.Ticks;
    }
}
