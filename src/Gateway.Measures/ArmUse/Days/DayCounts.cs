using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Adds up a day's ActiGraph counts as studies of both wrists do, after Bailey and Lang. Neither walking nor the mounting
/// matters to them, so every worn second is used.
/// </summary>
internal sealed class DayCounts
{
    private const int LeastActiveCounts = 2, NotWorn = -1;

    /// <summary>The magnitude ratio of a second in which one arm is active alone, and the step in which it is tallied.</summary>
    private const double AloneRatio = 7, RatioStep = 0.01;

    private readonly long[] _totals = new long[2];
    private readonly int[] _wornS = new int[2], _activeS = new int[2], _pairedActiveS = new int[2];

    /// <summary>How many seconds had each ratio of left over right, from the least.</summary>
    private readonly int[] _ratioS = new int[Bin(AloneRatio) + 1];

    private double _towardsLeftSum;
    private int _eitherActiveS;

    public DayCounts(IReadOnlyList<LedgerMinute> minutes)
    {
        var isWhole = minutes.All(minute =>
            minute.Record is { Left: null or { Counts: not null }, Right: null or { Counts: not null } });
        if (!isWhole) return;
        foreach (var minute in minutes) Add(minute);
    }

    public long? Total(Side side) => _wornS[(int)side] == 0 ? null : _totals[(int)side];

    public int? ActiveS(Side side) => _wornS[(int)side] == 0 ? null : _activeS[(int)side];

    public CountsComparison? Compare(Side affected)
    {
        if (_eitherActiveS == 0) return null;
        var (sign, otherS) = (affected == Side.Left ? 1 : -1, _pairedActiveS[(int)affected.Opposite()]);
        var medianRatio = (RatioAt((_eitherActiveS - 1) / 2) + RatioAt(_eitherActiveS / 2)) / 2;

        // Adding zero turns −0 into 0.
        return new()
        {
            UseRatio = otherS == 0 ? null : Math.Round(_pairedActiveS[(int)affected] / (double)otherS, 3),
            MagnitudeRatio = Math.Round(sign * medianRatio, 2) + 0.0,
            LateralityIndex = Math.Round(-sign * _towardsLeftSum / _eitherActiveS, 3) + 0.0,
        };
    }

    private static int Bin(double ratio) =>
        (int)Math.Round((Math.Clamp(ratio, -AloneRatio, AloneRatio) + AloneRatio) / RatioStep);

    private double RatioAt(int rank)
    {
        var bin = 0;
        for (var passed = _ratioS[0]; passed <= rank; passed += _ratioS[bin]) bin++;
        return bin * RatioStep - AloneRatio;
    }

    private void Add(LedgerMinute minute)
    {
        var (leftAt, rightAt) = (0, 0);
        for (var second = 0; second < minute.Record.DurationS; second++)
        {
            var (left, right) = (Take(minute, Side.Left, second, ref leftAt), Take(minute, Side.Right, second, ref rightAt));
            if (left != NotWorn && right != NotWorn && left + right > 0) AddPair(left, right);
        }
    }

    /// <summary>Tallies one arm's second, and returns its counts: zero unless it was active.</summary>
    private int Take(LedgerMinute minute, Side side, int second, ref int next)
    {
        var pattern = minute.Pattern(side);
        if (second >= pattern.Length || pattern[second] == UseLetters.NoSignal) return NotWorn;
        var counts = minute.Arm(side)!.Counts![next++];
        if (pattern[second] == UseLetters.NotWorn) return NotWorn;

        _wornS[(int)side]++;
        _totals[(int)side] += counts;
        if (counts < LeastActiveCounts) return 0;
        _activeS[(int)side]++;
        return counts;
    }

    private void AddPair(int left, int right)
    {
        _eitherActiveS++;
        if (left > 0) _pairedActiveS[(int)Side.Left]++;
        if (right > 0) _pairedActiveS[(int)Side.Right]++;
        _ratioS[Bin(left == 0 ? -AloneRatio : right == 0 ? AloneRatio : Math.Log(left / (double)right))]++;
        _towardsLeftSum += (left - right) / (double)(left + right);
    }
}
