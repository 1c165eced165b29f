using System.Numerics;

namespace Gateway.Motion.Wear;

internal enum WearState
{
    NoSignal,
    NotWorn,
    Worn,
}

/// <summary>What is known of one sensor's wear in one second.</summary>
/// <param name="State">A sensor is taken to be worn until there is evidence that it is not.</param>
/// <param name="StillS">How long a worn sensor has been still, this second included. That time may yet prove not worn.</param>
/// <param name="NotWornBeforeS">In the second that a removal is found: how many seconds before it were not worn either.</param>
internal readonly record struct WearSecond(WearState State, int StillS = 0, int NotWornBeforeS = 0)
{
    public bool IsMoving => State == WearState.Worn && StillS == 0;
}

/// <summary>
/// Tells a sensor on a still limb from one on a table. Stillness alone cannot, so it also weighs the sensor's temperature,
/// how it lies, and what the other sensors say of the person.
/// </summary>
/// <param name="patienceS">The stillness after which a sensor is not worn, when nothing speaks for or against.</param>
internal sealed class WearDetector(int patienceS)
{
    /// <summary>No limb, however weak, keeps within the limits of stillness for longer.</summary>
    public const int LongestStillS = 4 * 3600;

    /// <summary>After a gap this long the sensor may have been handled, so what went before says nothing.</summary>
    private const int LongGapS = 60;

    private const int ShortestStillS = 300, OneSignFactor = 3, LeftBehindAfterWalkingS = 20;
    private const double SkinAboveC = 28, KeptWarmWithinC = 1.5, CooledByC = 3;

    // Moving in three of the last ten seconds is being put on. Less is a knock on the table.
    private const uint LastTenSeconds = 0b11_1111_1111, PutOnAfterMovingS = 3;

    private static readonly double ShiftCosine = Math.Cos(1.5 * Units.RadPerDeg), SquareCosine = Math.Cos(8 * Units.RadPerDeg);

    private Vec3? _restingUp;
    private double? _restingTemperatureC;
    private int _stillS, _silentS, _walkedWhileStillS;
    private uint _recentMoves;
    private bool _isOff;

    /// <summary>Seconds since this sensor last moved on the body.</summary>
    public long SinceMovedS { get; private set; } = int.MaxValue;

    private bool IsInLongGap => _silentS == LongGapS;

    /// <param name="second">Null for no signal.</param>
    /// <param name="othersStillS">The least <see cref="SinceMovedS"/> of the other sensors.</param>
    /// <param name="isWalking">The sternum says that the person walks, which shakes any sensor that they wear.</param>
    public WearSecond Update(SensorSecond? second, long othersStillS, bool isWalking)
    {
        SinceMovedS++;
        if (second is not { } now) return WithoutSignal();

        _silentS = 0;
        var moved = NoticeMovement(now);
        _recentMoves = (_recentMoves << 1 | (moved ? 1u : 0)) & LastTenSeconds;
        if (_isOff && BitOperations.PopCount(_recentMoves) < PutOnAfterMovingS) return new(WearState.NotWorn);

        _isOff = false;
        if (moved)
        {
            (_stillS, _walkedWhileStillS, SinceMovedS) = (0, 0, 0);
            return new(WearState.Worn);
        }

        _stillS++;
        if (isWalking) _walkedWhileStillS++;
        _isOff = _stillS >= AllowedStillS(now, othersStillS);
        return _isOff ? new(WearState.NotWorn, NotWornBeforeS: _stillS - 1) : new(WearState.Worn, _stillS);
    }

    private WearSecond WithoutSignal()
    {
        _silentS = Math.Min(_silentS + 1, LongGapS);
        if (IsInLongGap || _isOff) (_stillS, _walkedWhileStillS) = (0, 0);
        else if (_stillS > 0) _stillS++;
        if (IsInLongGap) (_restingUp, _restingTemperatureC, _recentMoves) = (null, null, 0);
        return new(WearState.NoSignal, _stillS);
    }

    /// <summary>A slow shift counts as well as a shake, since a weak arm is mostly moved by the body or the other hand.</summary>
    private bool NoticeMovement(in SensorSecond now)
    {
        var up = now.MeanMps2.Normalized();
        var moved = now.Shakes || (_restingUp is { } resting && up.Dot(resting) < ShiftCosine);
        if (moved || _restingUp is null) _restingUp = up;
        if (moved || _restingTemperatureC is null) _restingTemperatureC = now.TemperatureC;
        return moved;
    }

    private int AllowedStillS(in SensorSecond now, long othersStillS)
    {
        var fallC = _restingTemperatureC - now.TemperatureC;
        if (now.TemperatureC >= SkinAboveC && fallC < KeptWarmWithinC) return LongestStillS;
        if (now.TemperatureC < SkinAboveC && fallC >= CooledByC) return ShortestStillS;
        if (_walkedWhileStillS >= LeftBehindAfterWalkingS) return ShortestStillS;

        // Sensors are taken off together, give or take a few minutes. One that moved well after this one shows a wearer.
        var hasCompany = othersStillS < Math.Min(patienceS, _stillS - ShortestStillS);

        // A table holds a sensor square, on a face or a side. A sleeper's wrist seldom does.
        var (x, y, z) = now.MeanMps2.Normalized();
        var liesAskew = Math.Max(Math.Abs(x), Math.Max(Math.Abs(y), Math.Abs(z))) < SquareCosine;
        if (hasCompany && liesAskew) return LongestStillS;
        return hasCompany || liesAskew ? Math.Min(LongestStillS, OneSignFactor * patienceS) : patienceS;
    }
}
