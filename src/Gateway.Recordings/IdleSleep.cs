using Gateway.Motion;

namespace Gateway.Recordings;

/// <summary>
/// Finds an ActiGraph's idle sleep where it is written as repeats, as zeros or not at all, and holds the last reading
/// through it. The device sleeps only after it has been still. The same signs after movement are a fault, and stay as they are.
/// </summary>
internal sealed class IdleSleep(double? statedRateHz)
{
    // The device waits 10 s within about 0.04 g. Less is asked here, since its filter and an export's rounding are unknown.
    private const double LeastStillS = 3, StillWithinMps2 = 0.1 * Units.GravityMps2;

    // A shorter run of equal readings is chance, and a shorter hole is bridged.
    private const double LeastSleepS = 2, LeastHoleS = 0.25;

    private ImuSample _last = new(double.NaN, default), _stillSince = new(double.NaN, default);
    private double _previousS = double.NaN, _periodS = 1 / statedRateHz ?? double.NaN, _sleptS;

    public double SleptS => _sleptS + OpenSleepS;

    private double OpenSleepS => CanSleep && _previousS - _last.TimeS is >= LeastSleepS and var sleepS ? sleepS : 0;

    private bool CanSleep =>
        _last.TimeS - _stillSince.TimeS >= LeastStillS && Math.Abs(_last.AccelerationMps2.Length / Units.GravityMps2 - 1) < 0.25;

    public static string Describe(double sleptS) =>
        $"the ActiGraph was in idle sleep mode for {(sleptS < 300 ? $"{sleptS:0} s" : $"{sleptS / 60:0.#} min")}. That counts "
        + "as a still sensor: rest, or not worn if it lasts.";

    public IEnumerable<ImuSample> Fill(IEnumerable<ImuSample> rows)
    {
        foreach (var row in rows)
        {
            var stepS = row.TimeS - _previousS;
            if (statedRateHz is null && stepS < LeastHoleS) _periodS = Math.Max(stepS, 0.01);
            if (stepS > LeastHoleS && CanSleep)
            {
                while (row.TimeS - _previousS > 1.5 * _periodS) yield return Held(_previousS += _periodS);
            }

            yield return Mark(row);
        }
    }

    /// <summary>The row as it is, or the last reading if the row stands for sleep.</summary>
    public ImuSample Mark(in ImuSample row)
    {
        var (isZero, isRepeat) = (row.AccelerationMps2 == Vec3.Zero, row.AccelerationMps2 == _last.AccelerationMps2);
        if (!isZero && !isRepeat) Follow(row);
        _previousS = row.TimeS;
        return (isZero || (isRepeat && row.TimeS - _last.TimeS >= LeastSleepS)) && CanSleep ? Held(row.TimeS) : row;
    }

    private ImuSample Held(double timeS) => _last with { TimeS = timeS, Marks = _last.Marks | SampleMarks.Asleep };

    /// <summary>Stillness is shown only by readings that go on changing a little, so a freeze or a gap adds none.</summary>
    private void Follow(in ImuSample reading)
    {
        _sleptS += OpenSleepS;
        var isStill = (reading.AccelerationMps2 - _stillSince.AccelerationMps2).Length < StillWithinMps2;
        if (!isStill || (!CanSleep && reading.TimeS - _last.TimeS > LeastStillS)) _stillSince = reading;
        _last = reading;
    }
}
