using Gateway.Messages;

namespace Gateway.Measures.ArmUse;

/// <summary>One arm's latest seconds: enough for the open minute and for the rolling fraction.</summary>
internal sealed class ArmLetters(int rollingWindowS)
{
    private readonly char[] _latest = [.. new string(UseLetters.NoSignal, Math.Max(rollingWindowS, OpenMinute.MostS))];
    private readonly double[] _intensitiesMps2 = new double[OpenMinute.MostS];
    private readonly List<int> _counts = new(OpenMinute.MostS);
    private int _minuteS, _notWornBeforeS, _turnedBeforeS, _gapsFromRestS, _gapsIntoRestS;

    public ReadOnlySpan<char> Minute => _latest.AsSpan(^_minuteS);

    public ReadOnlySpan<double> IntensitiesMps2 => _intensitiesMps2.AsSpan(0, _minuteS);

    public void StartMinute()
    {
        (_minuteS, _notWornBeforeS, _turnedBeforeS, _gapsFromRestS, _gapsIntoRestS) = (0, 0, 0, 0, 0);
        _counts.Clear();
    }

    public void Add(char letter, in WristSecond wrist)
    {
        _latest.AsSpan(1).CopyTo(_latest);
        _latest[^1] = letter;
        _intensitiesMps2[_minuteS++] = wrist.IntensityMps2;
        if (letter != UseLetters.NoSignal) _counts.Add(wrist.Fixed.ActiGraphCounts);
        _gapsFromRestS += wrist.Gap.FromRestS;
        _gapsIntoRestS += wrist.Gap.IntoRestS;
        if (wrist.Wear.NotWornBeforeS > 0) TakeBack(wrist.Wear.NotWornBeforeS + 1, UseLetters.NotWorn, ref _notWornBeforeS);
        if (wrist.TurnedForS > 0) TakeBack(wrist.TurnedForS, UseLetters.Undecided, ref _turnedBeforeS);
    }

    public LiveArmUse DescribeSecond()
    {
        var (window, inUse) = (_latest.AsMemory(^rollingWindowS), Patterns.InUse(_latest[^1]));
        var measuredS = Patterns.MeasuredS(window.Span);
        return new()
        {
            Wear = _latest[^1] switch
            {
                UseLetters.NoSignal => WearStates.NoSignal,
                UseLetters.NotWorn => WearStates.NotWorn,
                _ => WearStates.Worn,
            },
            InUse = inUse,
            RollingFraction = measuredS == 0 ? null : Math.Round(window.Span.Count(UseLetters.InUse) / (double)measuredS, 3),
            RollingCoverage = Math.Round(measuredS / (double)rollingWindowS, 3),
            IntensityMps2 = inUse is null ? null : Math.Round(_intensitiesMps2[_minuteS - 1], 2),
        };
    }

    public ArmMinute DescribeMinute() => Describe(Minute, IntensitiesMps2, _counts.ToArray()) with
    {
        NotWornBeforeS = _notWornBeforeS,
        TurnedBeforeS = _turnedBeforeS,
        GapsFromRestS = _gapsFromRestS,
        GapsIntoRestS = _gapsIntoRestS,
    };

    /// <summary>What follows from a minute's own seconds.</summary>
    public static ArmMinute Describe(ReadOnlySpan<char> pattern, ReadOnlySpan<double> intensitiesMps2, int[]? counts)
    {
        var (useS, measuredS, sumMps2) = (pattern.Count(UseLetters.InUse), Patterns.MeasuredS(pattern), 0.0);
        for (var second = 0; second < pattern.Length; second++)
            sumMps2 += pattern[second] == UseLetters.InUse ? intensitiesMps2[second] : 0;
        return new()
        {
            UseS = measuredS == 0 ? null : useS,
            MeasuredS = measuredS,
            WornS = Patterns.WornS(pattern),
            NotWornS = pattern.Count(UseLetters.NotWorn),
            NoSignalS = pattern.Count(UseLetters.NoSignal),
            Coverage = Math.Round(Math.Min(1, measuredS / 60.0), 3),
            IntensityMps2 = useS == 0 ? null : Math.Round(sumMps2 / useS, 2),
            Pattern = pattern.ToString(),
            Counts = counts,
        };
    }

    private void TakeBack(int seconds, char letter, ref int beforeMinuteS)
    {
        Patterns.TakeBack(_latest, seconds, letter);
        beforeMinuteS = Math.Max(beforeMinuteS, seconds - _minuteS);
    }
}
