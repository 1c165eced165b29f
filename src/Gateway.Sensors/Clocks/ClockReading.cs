namespace Gateway.Sensors.Clocks;

/// <summary>What a sensor's clock read at a time on the steady clock.</summary>
internal readonly record struct ClockReading(double SensorS, double SteadyS)
{
    private const int Tries = 3;

    /// <summary>Asks a few times, and takes the quickest answer to have been given halfway through its round trip.</summary>
    public static async Task<(T Answer, double SteadyS)> QuickestAsync<T>(SteadyClock clock, Func<Task<T>> ask)
    {
        (T Answer, double SteadyS) best = default;
        var quickestS = double.MaxValue;
        for (var i = 0; i < Tries; i++)
        {
            var askedS = clock.NowS;
            var answer = await ask();
            var tookS = clock.NowS - askedS;
            if (tookS <= quickestS) (best, quickestS) = ((answer, askedS + tookS / 2), tookS);
        }

        return best;
    }
}
