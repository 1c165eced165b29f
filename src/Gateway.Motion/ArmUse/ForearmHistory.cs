using System.Runtime.CompilerServices;

namespace Gateway.Motion.ArmUse;

/// <summary>How the forearm lies and moves in one window. Each amount is an RMS over the three axes together.</summary>
/// <param name="PitchDeg">Its angle to the horizontal, positive with the hand above the elbow.</param>
/// <param name="ShakeMps2">The acceleration about its mean in this window: what is faster than about 2 Hz.</param>
/// <param name="RecentShakeMps2">The same over the last three seconds.</param>
/// <param name="ShiftMps2">The windows' means about their own, over those seconds. A tilt of 1° is 0.17 m/s².</param>
/// <param name="LatestShiftMps2">The same over the last second.</param>
/// <param name="SlowShiftMps2">The shift of the means of half seconds, which a tremor hardly moves.</param>
internal readonly record struct ForearmMovement(
    double PitchDeg, double ShakeMps2, double RecentShakeMps2, double ShiftMps2, double LatestShiftMps2, double SlowShiftMps2);

/// <summary>
/// One wrist's last three seconds. Starting afresh would find too little movement after each gap, so a gap shorter than the
/// history is filled with a straight line, and a longer one is cut out. Neither gets an answer itself.
/// </summary>
internal sealed class ForearmHistory
{
    /// <summary>What came before a gap this long is no guide to what comes after.</summary>
    public const int ForgottenAfterS = 30;

    private readonly UseWindow?[] _windows = new UseWindow?[3 * UseWindow.PerSecond];
    private int _gapWindows;

    /// <summary>Moves on by one window, null in a gap. Null too for a lone window, which cannot show a shift.</summary>
    public ForearmMovement? Add(UseWindow? window)
    {
        if (window is not { } now)
        {
            if (_gapWindows < ForgottenAfterS * UseWindow.PerSecond) _gapWindows++;
            else Array.Clear(_windows);
            return null;
        }

        if (_gapWindows >= _windows.Length) JoinTo(now);
        else FillTo(now);
        Push(now);
        _gapWindows = 0;
        if (Describe(_windows) is not var (shakeMps2, shiftMps2)) return null;

        var pitchDeg = 90 - now.MeanMps2.AngleToRad(Vec3.UnitX) * Units.DegPerRad;
        var latestMps2 = Describe(_windows.AsSpan(^UseWindow.PerSecond))!.Value.ShiftMps2;
        return new(pitchDeg, Math.Sqrt(now.TotalVarianceM2ps4), shakeMps2, shiftMps2, latestMps2, SlowShiftMps2());
    }

    private static (double ShakeMps2, double ShiftMps2)? Describe(ReadOnlySpan<UseWindow?> windows)
    {
        var (sumMps2, squaresM2ps4, varianceM2ps4, count) = (Vec3.Zero, 0.0, 0.0, 0);
        foreach (ref readonly var entry in windows)
        {
            if (!entry.HasValue) continue;
            ref readonly var known = ref Nullable.GetValueRefOrDefaultRef(in entry);
            sumMps2 += known.MeanMps2;
            squaresM2ps4 += known.MeanMps2.LengthSquared;
            varianceM2ps4 += known.TotalVarianceM2ps4;
            count++;
        }

        return count < 2 ? null : (Math.Sqrt(varianceM2ps4 / count), SpreadMps2(sumMps2, squaresM2ps4, count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SpreadMps2(Vec3 sumMps2, double squaresM2ps4, int count) =>
        Math.Sqrt(Math.Max(0, squaresM2ps4 / count - (sumMps2 / count).LengthSquared));

    private double SlowShiftMps2()
    {
        var (sumMps2, squaresM2ps4, count) = (Vec3.Zero, 0.0, 0);
        for (var i = 1; i < _windows.Length; i++)
        {
            if (!_windows[i - 1].HasValue || !_windows[i].HasValue) continue;
            var meanMps2 = (MeanMps2(i - 1) + MeanMps2(i)) / 2;
            (sumMps2, squaresM2ps4, count) = (sumMps2 + meanMps2, squaresM2ps4 + meanMps2.LengthSquared, count + 1);
        }

        return SpreadMps2(sumMps2, squaresM2ps4, count);
    }

    /// <summary>Of a window that is known, without copying the rest of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vec3 MeanMps2(int index) => Nullable.GetValueRefOrDefaultRef(in _windows[index]).MeanMps2;

    private void Push(in UseWindow window)
    {
        _windows.AsSpan(1).CopyTo(_windows);
        _windows[^1] = window;
    }

    private void FillTo(in UseWindow next)
    {
        if (_windows[^1] is not { } last) return;
        for (var filled = 1; filled <= _gapWindows; filled++)
        {
            var share = filled / (_gapWindows + 1.0);
            Push(new(Vec3.Lerp(last.MeanMps2, next.MeanMps2, share), Vec3.Lerp(last.VarianceM2ps4, next.VarianceM2ps4, share)));
        }
    }

    /// <summary>Moves the history so that it leads into this window with the step that it last took.</summary>
    private void JoinTo(in UseWindow next)
    {
        if (_windows[^1] is not { MeanMps2: var lastMps2 }) return;

        // A tremor alone can make a step of twice its shake. Taking that out would add a shift where there is none.
        if ((next.MeanMps2 - lastMps2).LengthSquared < 4 * next.TotalVarianceM2ps4) return;
        var jumpMps2 = next.MeanMps2 - lastMps2 - (lastMps2 - (_windows[^2]?.MeanMps2 ?? lastMps2));
        foreach (ref var entry in _windows.AsSpan())
        {
            if (entry is { } known) entry = known with { MeanMps2 = known.MeanMps2 + jumpMps2 };
        }
    }
}
