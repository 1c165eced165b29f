using System.Runtime.CompilerServices;
using Gateway.Motion;

namespace Gateway.Pipeline.Stages;

/// <summary>Judges, half a second at a time, whether a sensor's readings can be in SI units and include gravity.</summary>
internal sealed class UnitsCheck
{
    private const double WindowS = 0.5, G = Units.GravityMps2;

    // No arm falls freely or pulls 6 g for a whole window.
    private const double LeastMeanG = 0.3, MostMeanG = 6;

    // At rest the size of the acceleration barely varies, and the sensor barely turns.
    private const double RestSpread = 0.02, RestRateRadps = 0.3;

    // Without much turning, a mean this far from 1 g for this many windows would add up to 8 m/s.
    private const double FarFromOneG = 0.4, CalmRateRadps = 1.5;
    private const int FarWindows = 4;

    // Tilting spreads gravity by 0.14 g for each rad/s, up to 1 g. A third of that shows a rate in degrees.
    private const double TiltRateRadps = 2, SpreadGPerRadps = 0.05, MostSpreadG = 0.33;
    private const int Contradictions = 3, ForgottenAfterWindows = 120;

    // A sensor near the limit is right in some poses and wrong in others, and would be measured only in the first. A
    // single window can pass for a wrong rest in vigorous movement, so a relapse takes two.
    private const int Relapses = 3, RelapseWindows = 2, DistrustS = 1800;

    private Vec3 _accelerations, _rates;
    private double _startS, _sizes, _squaredSizes, _squaredRates;
    private double _wrongAtRestS = double.NegativeInfinity;
    private int _count, _farWindows, _contradictions, _windowsSinceContradiction, _wrongRestWindows, _relapses;
    private bool? _readsOneG;
    private bool _wasWrongAtRest;

    /// <summary>
    /// Within what a badly calibrated sensor reads at rest. A wrong range or unit is off by a factor of two or more.
    /// </summary>
    public static bool FitsRest(double accelerationMps2) => Math.Abs(accelerationMps2 / G - 1) < FarFromOneG;

    /// <summary>Whether the units are right; null until the first window is complete.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool? Update(in ImuSample sample)
    {
        if (_count++ == 0) _startS = sample.TimeS;
        var squared = sample.AccelerationMps2.LengthSquared;
        _sizes += Math.Sqrt(squared);
        _squaredSizes += squared;
        _accelerations += sample.AccelerationMps2;
        if (sample.HasGyroscope)
        {
            _squaredRates += sample.AngularRateRadps.LengthSquared;
            _rates += sample.AngularRateRadps;
        }

        if (sample.TimeS - _startS >= WindowS)
        {
            JudgeAcceleration(sample.HasGyroscope);
            JudgeRate();
            (_count, _sizes, _squaredSizes, _squaredRates, _accelerations, _rates) = (0, 0, 0, 0, default, default);
        }

        return _contradictions >= Contradictions || _relapses >= Relapses ? false : _readsOneG;
    }

    private static bool IsOneG(double accelerationMps2) => Math.Abs(accelerationMps2 / G - 1) < 0.2;

    private void JudgeAcceleration(bool hasGyroscope)
    {
        var (size, rateRadps) = (_sizes / _count, Math.Sqrt(_squaredRates / _count));
        var restSpread = RestSpread * size;
        var isAtRest = _squaredSizes / _count - size * size < restSpread * restSpread && rateRadps < RestRateRadps;
        var isFar = hasGyroscope && rateRadps < CalmRateRadps && Math.Abs(_accelerations.Length / _count / G - 1) > FarFromOneG;
        _farWindows = isFar ? _farWindows + 1 : 0;

        // Only rest overturns a verdict from rest. If movement could, a sensor would lose its rest and keep its use.
        if (isAtRest) _wasWrongAtRest = !FitsRest(size);
        CountRelapses(isAtRest && _wasWrongAtRest);
        if (isAtRest || _wasWrongAtRest) _readsOneG = !_wasWrongAtRest;
        else if (IsOneG(size)) _readsOneG = true;
        else if (_farWindows >= FarWindows || size / G is < LeastMeanG or > MostMeanG) _readsOneG = false;
        else _readsOneG ??= true;
    }

    private void CountRelapses(bool isWrongAtRest)
    {
        _wrongRestWindows = isWrongAtRest ? _wrongRestWindows + 1 : 0;
        if (_wrongRestWindows == RelapseWindows) _relapses++;
        if (_wrongRestWindows >= RelapseWindows) _wrongAtRestS = _startS;
        if (_startS - _wrongAtRestS > DistrustS) _relapses = 0;
    }

    private void JudgeRate()
    {
        var mean = _accelerations / _count;
        var tiltRadps = (_rates / _count).Cross(mean.Normalized()).Length;
        var spreadG = Math.Sqrt(Math.Max(0, _squaredSizes / _count - mean.LengthSquared)) / G;
        var isContradicted =
            IsOneG(mean.Length) && tiltRadps > TiltRateRadps && spreadG < Math.Min(SpreadGPerRadps * tiltRadps, MostSpreadG);
        if (isContradicted) (_contradictions, _windowsSinceContradiction) = (_contradictions + 1, 0);
        else if (_contradictions > 0 && ++_windowsSinceContradiction > ForgottenAfterWindows) _contradictions = 0;
    }
}
