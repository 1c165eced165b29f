using Gateway.Sensors;

namespace Gateway.Delivery;

/// <summary>Tells the start of a trouble from its repeats, so that it is logged once. Ten quiet minutes end it.</summary>
internal sealed class LogThrottle(SteadyClock clock)
{
    private const double QuietS = 600;

    private double _lastS = double.NegativeInfinity;

    public bool Begins()
    {
        var nowS = clock.NowS;
        return nowS - Interlocked.Exchange(ref _lastS, nowS) > QuietS;
    }
}
