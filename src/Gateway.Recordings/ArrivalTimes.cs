using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>Spaces rows evenly when their times only say in which burst they reached a computer.</summary>
internal static class ArrivalTimes
{
    private const int BlockRows = 1000;

    // Bursts come a few tenths of a second apart at worst; a longer wait is a real gap.
    private const double GapS = 1;

    /// <summary>What sensors are set to. A file a little slower than one of these has lost rows.</summary>
    private static readonly double[] SettingsHz = [10, 20, 25, 50, 100, 125, 200, 400, 800];

    public static IEnumerable<ImuSample> Even(IEnumerable<ImuSample> rows)
    {
        var lastS = double.NegativeInfinity;
        foreach (var (block, followsGap) in Blocks(rows))
        {
            var (startS, periodS) = FitLine(block);
            var endS = startS + periodS * (block.Count - 1);
            if (!followsGap || startS <= lastS)
            {
                periodS = Math.Max((endS - lastS) / block.Count, periodS / 2);
                startS = lastS + periodS;
            }

            if (periodS <= 0) continue;
            var loss = LossAt(1 / periodS);
            for (var i = 0; i < block.Count; i++)
                yield return block[i] with { TimeS = lastS = startS + i * periodS, UnplacedLoss = loss };
        }
    }

    private static Half LossAt(double rateHz) =>
        ImuSample.LossAt(rateHz, SettingsHz.FirstOrDefault(setHz => rateHz / setHz is > 0.8 and < 1.05, rateHz));

    private static IEnumerable<(List<ImuSample> Block, bool FollowsGap)> Blocks(IEnumerable<ImuSample> rows)
    {
        var (pending, followsGap) = (new List<ImuSample>(), true);
        foreach (var row in rows)
        {
            // Half stays behind when a block is full, so that the last one is never too short to fit.
            var isGap = pending.Count > 0 && row.TimeS - pending[^1].TimeS > GapS;
            if (isGap || pending.Count == 2 * BlockRows)
            {
                var count = isGap ? pending.Count : BlockRows;
                yield return (pending[..count], followsGap);
                pending.RemoveRange(0, count);
                followsGap = isGap;
            }

            pending.Add(row);
        }

        if (pending.Count > 0) yield return (pending, followsGap);
    }

    /// <summary>By medians, because a recording often opens with a backlog that arrives all at once.</summary>
    private static (double StartS, double PeriodS) FitLine(List<ImuSample> block)
    {
        static double Median(IEnumerable<double> values) =>
            values.Order().ToList() is { Count: > 0 } all ? all[all.Count / 2] : 0;

        var half = block.Count / 2;
        var periodS = Median(Enumerable.Range(0, half).Select(i => (block[i + half].TimeS - block[i].TimeS) / half));
        return (Median(block.Select((row, i) => row.TimeS - i * periodS)), periodS);
    }
}
