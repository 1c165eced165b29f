namespace Gateway.Sensors.Clocks;

/// <summary>How many samples had come by the end of each burst of arrivals. Only a burst's last sample is fresh.</summary>
internal sealed class Bursts
{
    private const double BurstS = 0.02;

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

    public void Clear() => _ends.Clear();

    /// <summary>The median time per sample between bursts half the span apart, which a stall does not move. Null if too few.</summary>
    public double? PeriodS()
    {
        if (Count < 3) return null;
        _slopes.Clear();
        for (int early = 0, late = Count / 2; late < Count; early++, late++)
            _slopes.Add((_ends[late].ArrivalS - _ends[early].ArrivalS) / Math.Max(1, _ends[late].Samples - _ends[early].Samples));
        _slopes.Sort();
        return _slopes[_slopes.Count / 2];
    }

    /// <summary>The latest time for the sample before the first that lets no sample arrive before it was taken.</summary>
    public double OriginS(double periodS)
    {
        var originS = double.MaxValue;
        foreach (var (samples, arrivalS) in _ends) originS = Math.Min(originS, arrivalS - samples * periodS);
        return originS;
    }
}
