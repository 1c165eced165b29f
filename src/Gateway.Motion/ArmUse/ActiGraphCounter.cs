using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Gateway.Motion.ArmUse;

/// <summary>
/// The counts of an ActiGraph with its normal filter, in which the norms of arm use are published. The steps and constants
/// are those of Neishabouri and others (Sci. Rep. 12:11958, 2022). It needs only the accelerometer.
/// </summary>
internal sealed class ActiGraphCounter
{
    private const int RateHz = 30, SamplesInTenth = RateHz / 10, Order = 7;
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

    // The filter's state, with x and y side by side so that one instruction serves both.
    private InlineArray7<Vector128<double>> _stateXY;
    private InlineArray7<double> _stateZ;
    private Vec3 _firstMps2, _previousMps2, _tenthSum, _secondSum;

    /// <summary>Begins a segment, as if the arm had always lain as it does now.</summary>
    public void Restart(Vec3 accelerationMps2)
    {
        (_stateXY, _stateZ) = (default, default);
        (_firstMps2, _previousMps2, _tenthSum) = (accelerationMps2, accelerationMps2, default);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(long tick, in Vec3 accelerationMps2)
    {
        // The newest instant of the 30 Hz grid, and how many ticks ago it was.
        var (sample, remainder) = Math.DivRem(tick * RateHz, Grid.RateHz);
        if (remainder < RateHz) AddSample(sample, accelerationMps2, remainder);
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
    private static Vector128<double> Levels(Vector128<double> valuesMps2)
    {
        var levels = Vector128.Abs(valuesMps2) * LevelsPerMps2;
        var counts = Vector128.GreaterThanOrEqual(levels, Vector128.Create(LeastLevel));
        return counts & Vector128.Floor(Vector128.MinNative(levels, Vector128.Create(MostLevel)));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AddSample(long sample, in Vec3 newestMps2, long remainder)
    {
        var accelerationMps2 = Vec3.Lerp(newestMps2, _previousMps2, remainder / (double)RateHz);
        var passedMps2 = BandPass(accelerationMps2 - _firstMps2);
        var levels = Levels(passedMps2.XY);
        _tenthSum += new Vec3(levels[0], levels[1], Levels(Vector128.Create(passedMps2.Z))[0]);
        if ((sample + 1) % SamplesInTenth != 0) return;

        var (x, y, z) = _tenthSum;
        _secondSum += new Vec3(Math.Floor(x / SamplesInTenth), Math.Floor(y / SamplesInTenth), Math.Floor(z / SamplesInTenth));
        _tenthSum = default;
    }

    /// <summary>Transposed direct form II.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec3 BandPass(Vec3 input)
    {
        var (inXY, inZ) = (input.XY, input.Z);
        var (outXY, outZ) = (inXY * Numerator[0] + _stateXY[0], inZ * Numerator[0] + _stateZ[0]);
        for (var i = 1; i < Order; i++)
        {
            _stateXY[i - 1] = inXY * Numerator[i] - outXY * Denominator[i] + _stateXY[i];
            _stateZ[i - 1] = inZ * Numerator[i] - outZ * Denominator[i] + _stateZ[i];
        }

        _stateXY[Order - 1] = inXY * Numerator[Order] - outXY * Denominator[Order];
        _stateZ[Order - 1] = inZ * Numerator[Order] - outZ * Denominator[Order];
        return new(outXY[0], outXY[1], outZ);
    }
}
