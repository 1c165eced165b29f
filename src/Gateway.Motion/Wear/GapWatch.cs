namespace Gateway.Motion.Wear;

/// <summary>A gap in the signal, by what lay on either side of it. At most one of the two is not zero.</summary>
/// <param name="FromRestS">Its length, if the sensor was still before it and moved after it.</param>
/// <param name="IntoRestS">Its length, if the sensor moved before it and was still after it.</param>
internal readonly record struct EndedGap(int FromRestS, int IntoRestS);

/// <summary>
/// Shows whether a signal is lost because the arm rests, as when a sensor sleeps or repeats itself until it is moved. Gaps
/// that fall by chance lead into rest as often as out of it.
/// </summary>
internal sealed class GapWatch
{
    /// <summary>So that one long gap, such as a night on the charger, proves nothing.</summary>
    private const int MostGapS = 300;

    private bool? _moved;
    private int _gapS;

    /// <summary>Takes each second, null without a signal.</summary>
    public EndedGap Update(SensorSecond? second)
    {
        if (second is not { Shakes: var moves })
        {
            _gapS = Math.Min(_gapS + 1, MostGapS);
            return default;
        }

        var gap = new EndedGap(_moved == false && moves ? _gapS : 0, _moved == true && !moves ? _gapS : 0);
        (_moved, _gapS) = (moves, 0);
        return gap;
    }
}
