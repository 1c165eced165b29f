namespace Gateway.Sensors.Supervision;

/// <summary>The rate and loss of one connection over its last several seconds.</summary>
internal sealed class RateMeter(SensorSession session)
{
    private const double WindowS = 10, ShortestS = 1.5;

    /// <summary>Sensors without a clock run up to this much slower than their nominal rate with nothing lost.</summary>
    private const double SlowOscillator = 0.015;

    private readonly Queue<Tally> _tallies = [];

    public double? RateHz { get; private set; }

    public double? LossFraction { get; private set; }

    /// <summary>The figures cover enough time to complain about.</summary>
    public bool HasSettled { get; private set; }

    public void Update(Tally now)
    {
        if (now.Samples == 0) return;
        _tallies.Enqueue(now);
        while (now.TimeS - _tallies.Peek().TimeS > WindowS) _tallies.Dequeue();
        var then = _tallies.Peek();
        var (spanS, samples, lost) = (now.TimeS - then.TimeS, now.Samples - then.Samples, now.LostSamples - then.LostSamples);
        HasSettled = spanS >= WindowS / 2;
        if (spanS < ShortestS) return;
        RateHz = samples / spanS;
        LossFraction = session.CountsLoss ? lost / (double)(samples + lost) : Shortfall(samples / spanS);
    }

    private double Shortfall(double rateHz) =>
        1 - rateHz / session.Rates.SettingFor(rateHz) is > SlowOscillator and var shortfall ? shortfall : 0;
}
