using Gateway.Messages;

namespace Gateway.Web.Reports;

/// <summary>
/// One arm's use through a recording, in bins that widen as it goes on, so that a month takes no more room than a minute.
/// </summary>
internal sealed class UseTimeline
{
    private const int MostBins = 240;

    private readonly int[] _usedS = new int[MostBins], _measuredS = new int[MostBins];
    private int _bins;

    public long BinS { get; private set; } = 1;

    /// <summary>The share of each bin's measured time that was use; null where nothing was measured.</summary>
    public IReadOnlyList<double?> Fractions =>
        [.. Enumerable.Range(0, _bins)
            .Select(bin => _measuredS[bin] > 0 ? Math.Round((double)_usedS[bin] / _measuredS[bin], 3) : (double?)null)];

    public void Add(long startS, ArmMinute minute)
    {
        TakeBack(startS - minute.NotWornBeforeS, startS);
        foreach (var (offset, letter) in minute.Pattern.Index())
        {
            var second = Math.Max(0, startS + offset);
            while (second / BinS >= MostBins) Widen();
            var bin = (int)(second / BinS);
            _bins = Math.Max(_bins, bin + 1);
            if (letter is UseLetters.InUse) _usedS[bin]++;
            if (letter is UseLetters.InUse or UseLetters.AtRest or UseLetters.Walking) _measuredS[bin]++;
        }
    }

    /// <summary>A sensor that turns out to have lain on the table did not measure rest.</summary>
    private void TakeBack(long fromS, long toS)
    {
        for (var second = Math.Max(0, fromS); second < Math.Min(toS, _bins * BinS); second++)
        {
            var bin = (int)(second / BinS);
            _measuredS[bin] = Math.Max(_usedS[bin], _measuredS[bin] - 1);
        }
    }

    private void Widen()
    {
        foreach (var counts in (int[][])[_usedS, _measuredS])
        {
            for (var bin = 0; bin < MostBins; bin++)
                counts[bin] = bin < MostBins / 2 ? counts[2 * bin] + counts[(2 * bin) + 1] : 0;
        }

        (BinS, _bins) = (2 * BinS, (_bins + 1) / 2);
    }
}
