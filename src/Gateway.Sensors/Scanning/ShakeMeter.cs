using Gateway.Motion;

namespace Gateway.Sensors.Scanning;

/// <summary>
/// How hard a sensor is being shaken: how far its acceleration has strayed from its own mean, over about half a second.
/// </summary>
internal sealed class ShakeMeter : ISensorListener
{
    private const double MemoryS = 0.5;

    /// <summary>A shake is several times this; picking a sensor up or knocking the table is less.</summary>
    private const double ShakenMps2 = 3;

    private const double ClearLead = 3;

    private Vec3? _meanMps2;
    private double _lastS, _shakeMps2;

    public SensorCondition Condition { get; private set; } = new(LinkState.Connecting);

    /// <summary>The one that is shaken, while the others are clearly not.</summary>
    public static ShakeMeter? Shaken(IEnumerable<ShakeMeter> meters)
    {
        var ranked = meters.OrderByDescending(meter => meter._shakeMps2).ToList();
        var nextMps2 = ranked.ElementAtOrDefault(1)?._shakeMps2 ?? 0;
        return ranked.FirstOrDefault()?._shakeMps2 > Math.Max(ShakenMps2, ClearLead * nextMps2) ? ranked[0] : null;
    }

    public void OnSamples(ReadOnlySpan<ImuSample> samples)
    {
        foreach (var sample in samples)
        {
            if (!sample.AccelerationMps2.IsFinite) continue;
            var weight = Math.Min(1, (sample.TimeS - _lastS) / MemoryS);
            _meanMps2 = Vec3.Lerp(_meanMps2 ?? sample.AccelerationMps2, sample.AccelerationMps2, weight);
            _shakeMps2 += weight * ((sample.AccelerationMps2 - _meanMps2.Value).Length - _shakeMps2);
            _lastS = sample.TimeS;
        }
    }

    public void OnCondition(SensorCondition condition)
    {
        Condition = condition;
        if (condition.State != LinkState.Streaming) _shakeMps2 = 0;
    }

    public void OnAlert(string code, string message) => Condition = Condition with { Problem = message };
}
