using System.Runtime.CompilerServices;

namespace Gateway.Motion.ArmUse;

/// <summary>
/// The counts of an ActiGraph with its normal filter, in which the norms of arm use are published. The steps and constants
/// are those of Neishabouri and others (Sci. Rep. 12:11958, 2022). It needs only the accelerometer.
/// </summary>
internal sealed class ActiGraphCounter
{
    private const int RateHz = 30, SamplesInTenth = RateHz / 10;
    private const double LevelsPerMps2 = 3.0 / 4096 / (2.6 / 256) * 237.5 / Units.GravityMps2, LeastLevel = 4, MostLevel = 128;

    // The band-pass at 30 Hz, which passes most at about 0.75 Hz.
    private static ReadOnlySpan<double> Numerator =>
    [
        -0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420,
        0.036493718347760, -0.011893961934740, -0.022917390623150, -0.006788163862310,
    ];

    private static ReadOnlySpan<double> Denominator =>
    [
        1, -3.63367395910957, 5.03689812757486, -3.09612247819666,
        0.50620507633883, 0.32421701566682, -0.15685485875559, 0.01949130205890,
    ];

    private readonly Vec3[] _state = new Vec3[Numerator.Length];
    private Vec3 _firstMps2, _previousMps2, _tenthSum, _secondSum;

    /// <summary>Begins a segment, as if the arm had always lain as it does now.</summary>
    public void Restart(Vec3 accelerationMps2)
    {
        Array.Clear(_state);
        (_firstMps2, _previousMps2, _tenthSum) = (accelerationMps2, accelerationMps2, default);
    }

    public void Update(long tick, in Vec3 accelerationMps2)
    {
        // The newest instant of the 30 Hz grid, and how many ticks ago it was.
        var (sample, remainder) = Math.DivRem(tick * RateHz, Grid.RateHz);
        if (remainder < RateHz) AddSample(sample, Vec3.Lerp(accelerationMps2, _previousMps2, remainder / (double)RateHz));
        _previousMps2 = accelerationMps2;
    }

    /// <summary>The vector magnitude of the three axes' counts.</summary>
    public int EndSecond()
    {
        var counts = (int)Math.Round(_secondSum.Length);
        _secondSum = default;
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Level(double valueMps2) =>
        Math.Abs(valueMps2) * LevelsPerMps2 is >= LeastLevel and var level ? Math.Floor(double.MinNative(level, MostLevel)) : 0;

    private void AddSample(long sample, Vec3 accelerationMps2)
    {
        var (x, y, z) = BandPass(accelerationMps2 - _firstMps2);
        _tenthSum += new Vec3(Level(x), Level(y), Level(z));
        if ((sample + 1) % SamplesInTenth != 0) return;

        (x, y, z) = _tenthSum;
        _secondSum += new Vec3(Math.Floor(x / SamplesInTenth), Math.Floor(y / SamplesInTenth), Math.Floor(z / SamplesInTenth));
        _tenthSum = default;
    }

    /// <summary>Transposed direct form II. The last state stays zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec3 BandPass(Vec3 input)
    {
        var state = _state.AsSpan(0, Numerator.Length);
        var output = input * Numerator[0] + state[0];
        for (var i = 1; i < Numerator.Length; i++) state[i - 1] = input * Numerator[i] - output * Denominator[i] + state[i];
        return output;
    }
}
