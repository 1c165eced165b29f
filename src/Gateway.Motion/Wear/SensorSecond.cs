using System.Runtime.CompilerServices;
using Gateway.Motion.ArmUse;

namespace Gateway.Motion.Wear;

/// <summary>One second of one sensor, in the standard mounting.</summary>
/// <param name="MeanMps2">The mean acceleration, which points up.</param>
/// <param name="SpreadMps2">The RMS of the acceleration about that mean.</param>
/// <param name="TurnRadps">The RMS rate of turn; zero without a gyroscope.</param>
/// <param name="TemperatureC">The latest reading, if the sensor gives any.</param>
internal readonly record struct SensorSecond(Vec3 MeanMps2, double SpreadMps2, double TurnRadps = 0, double? TemperatureC = null)
{
    /// <summary>About 13 mg on each axis: above the noise of consumer sensors, and the usual limit for non-wear.</summary>
    private const double NoiseMps2 = 0.22;

    /// <summary>
    /// A hanging arm swings faster than this. One that holds a telephone, lies in a sling or is flexed does not.
    /// </summary>
    private const double SwingRadps = 0.6;

    /// <summary>What the second says of which way a forearm's sensor points.</summary>
    public LeverSums Lever { get; init; }

    public bool Shakes => SpreadMps2 > NoiseMps2;

    public bool Swings => TurnRadps > SwingRadps;
}

/// <summary>Sums one sensor's samples over a second.</summary>
internal sealed class SecondSummer
{
    /// <summary>A second with fewer samples counts as having no signal.</summary>
    public const int LeastTicks = Grid.RateHz / 2;

    private readonly ForearmLever _lever = new();
    private LeverSums _leverSums;
    private Vec3 _sumMps2, _quarterSumMps2;
    private double _squares, _turnSquares;
    private double? _temperatureC;
    private int _ticks, _quarterTicks;

    /// <summary>Takes every tick's reading, present or not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(long tick, in SiteReading reading)
    {
        if (reading.IsPresent) Add(reading.Sample);
        if (WindowCutter.EndsWindow(tick)) EndQuarter();
    }

    /// <summary>Null for no signal.</summary>
    public SensorSecond? EndSecond()
    {
        SensorSecond? second = null;
        if (_ticks >= LeastTicks)
        {
            var meanMps2 = _sumMps2 / _ticks;
            var spreadMps2 = Math.Sqrt(Math.Max(0, _squares / _ticks - meanMps2.LengthSquared));
            second = new(meanMps2, spreadMps2, Math.Sqrt(_turnSquares / _ticks), _temperatureC) { Lever = _leverSums };
        }

        // A temperature is kept while the signal lasts, since some sensors send one only now and then.
        if (_ticks == 0) _temperatureC = null;
        (_sumMps2, _squares, _turnSquares, _ticks, _leverSums) = (default, 0, 0, 0, default);
        return second;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(in ImuSample sample)
    {
        (_ticks, _quarterTicks) = (_ticks + 1, _quarterTicks + 1);
        _sumMps2 += sample.AccelerationMps2;
        _quarterSumMps2 += sample.AccelerationMps2;
        _squares += sample.AccelerationMps2.LengthSquared;
        if (sample.HasGyroscope) _turnSquares += sample.AngularRateRadps.LengthSquared;
        if (sample.HasTemperature) _temperatureC = sample.TemperatureC;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EndQuarter()
    {
        _leverSums += _lever.Add(_quarterTicks == UseWindow.Ticks ? _quarterSumMps2 / _quarterTicks : null);
        (_quarterSumMps2, _quarterTicks) = (default, 0);
    }
}
