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

    public ArmMinute DescribeMinute()
    {
        var (useS, measuredS, sumMps2) = (Minute.Count(UseLetters.InUse), Patterns.MeasuredS(Minute), 0.0);
        for (var second = 0; second < _minuteS; second++)
            sumMps2 += Minute[second] == UseLetters.InUse ? _intensitiesMps2[second] : 0;
        return new()
        {
            UseS = measuredS == 0 ? null : useS,
            MeasuredS = measuredS,
            WornS = Patterns.WornS(Minute),
            NotWornS = Minute.Count(UseLetters.NotWorn),
            NoSignalS = Minute.Count(UseLetters.NoSignal),
            Coverage = Math.Round(Math.Min(1, measuredS / 60.0), 3),
            IntensityMps2 = useS == 0 ? null : Math.Round(sumMps2 / useS, 2),
            Pattern = Minute.ToString(),
            NotWornBeforeS = _notWornBeforeS,
            TurnedBeforeS = _turnedBeforeS,
            Counts = _counts.ToArray(),
            GapsFromRestS = _gapsFromRestS,
            GapsIntoRestS = _gapsIntoRestS,
        };
    }

    private void TakeBack(int seconds, char letter, ref int beforeMinuteS)
    {
        Patterns.TakeBack(_latest, seconds, letter);
        beforeMinuteS = Math.Max(beforeMinuteS, seconds - _minuteS);
    }
}
