namespace Gateway.Sensors.Clocks;

/// <summary>How many samples had come by the end of each burst of arrivals. Only a burst's last sample is fresh.</summary>
internal sealed class Bursts
{
    private const double BurstS = 0.02, JitterS = 0.06, RoughError = 0.2;

    private readonly List<(int Samples, double ArrivalS)> _ends = [];
    private readonly List<double> _slopes = [];
    private double _burstBeganS;

    public int Count => _ends.Count;

    public double FirstS => _ends[0].ArrivalS;

    public double LastS => _ends[^1].ArrivalS;

    public double SpanS => LastS - FirstS;

    public void Add(int samplesSoFar, double arrivalS)
    {
        if (Count > 0 && arrivalS - _burstBeganS < BurstS) _ends.RemoveAt(Count - 1);
        else _burstBeganS = arrivalS;
        _ends.Add((samplesSoFar, arrivalS));
    }

    /// <summary>Forgets the oldest samples, and the bursts that held only those.</summary>
    public void Remove(int count)
    {
        while (Count > 0 && _ends[0].Samples <= count) _ends.RemoveAt(0);
        for (var index = 0; index < Count; index++) _ends[index] = (_ends[index].Samples - count, _ends[index].ArrivalS);
    }

    /// <summary>
    /// The samples up to the last burst that came by its deadline. All later ones came late, so some were lost.
    /// </summary>
    public int SamplesBeforeHole(double firstDeadlineS, double periodS)
    {
        var index = Count - 1;
        while (index > 0 && _ends[index].ArrivalS > firstDeadlineS + _ends[index].Samples * periodS) index--;
        return _ends[index].Samples;
    }

    /// <summary>The mean time per sample, leaving out stalls and holes. Null with too few bursts to tell.</summary>
    public double? PeriodS()
    {
        if (Count < 3) return null;
        var roughS = MedianPeriodS();
        var (totalS, samples) = (0.0, 0);
        for (var index = 1; index < Count; index++)
        {
            var (stepS, count) = Between(index - 1, index);
            if (Math.Abs(stepS - count * roughS) > JitterS + RoughError * count * roughS) continue;
            (totalS, samples) = (totalS + stepS, samples + count);
        }

        return samples > 0 ? totalS / samples : roughS;
    }

    /// <summary>The latest time for the sample before the first that lets no sample arrive before it was taken.</summary>
    public double OriginS(double periodS)
    {
        var originS = double.MaxValue;
        foreach (var (samples, arrivalS) in _ends) originS = Math.Min(originS, arrivalS - samples * periodS);
        return originS;
    }

    private (double StepS, int Samples) Between(int early, int late) =>
        (_ends[late].ArrivalS - _ends[early].ArrivalS, _ends[late].Samples - _ends[early].Samples);

    private double MedianPeriodS()
    {
        _slopes.Clear();
        for (int early = 0, late = Math.Max(1, Count / 6); late < Count; early++, late++)
        {
            var (stepS, count) = Between(early, late);
            _slopes.Add(stepS / Math.Max(1, count));
        }

        _slopes.Sort();
        return _slopes[_slopes.Count / 2];
    }
}
