using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>A stretch of windows around the one being judged.</summary>
internal readonly record struct ContextSpan(string Name, int Before, int After);

/// <summary>One wrist's last eleven seconds. A left wrist is mirrored, so that one model serves both.</summary>
internal sealed class WindowHistory(Side side)
{
    public const int LookAheadWindows = UseWindow.PerSecond, LookBackWindows = 10 * UseWindow.PerSecond;
    public const int Length = LookBackWindows + 1 + LookAheadWindows;

    /// <summary>
    /// Just under the noise of the study's sensors. A quieter sensor must not look stiller than any in training.
    /// </summary>
    private const double NoiseM2ps4 = 0.006;

    private readonly Entry?[] _entries = new Entry?[Length];
    private int _newest;

    /// <summary>The values that <see cref="Describe"/> gives, in order.</summary>
    public static string[] Measures { get; } =
        ["up_x", "up_y", "up_z", "shake_x", "shake_y", "shake_z", "shake", "shift", "range_x", "range_y", "range_z"];

    /// <summary>Moves on by one window. Null is one without signal.</summary>
    public void Add(UseWindow? window)
    {
        var previous = _entries[_newest];
        _newest = (_newest + 1) % Length;
        _entries[_newest] = null;
        if (window is not { } added) return;

        if (side == Side.Left) added = added with { MeanMps2 = added.MeanMps2 with { Y = -added.MeanMps2.Y } };
        var (x, y, z) = added.VarianceM2ps4;
        var shift = previous is { } before ? (added.MeanMps2 - before.Window.MeanMps2).LengthSquared : 0;
        _entries[_newest] = new(added, LogAbove(x + y + z, NoiseM2ps4), LogAbove(shift, NoiseM2ps4 / 2));
    }

    /// <summary>The window so many before the newest.</summary>
    public UseWindow? Window(int age) => _entries[(_newest - age + Length) % Length]?.Window;

    /// <summary>Posture and movement over a span around the window that is one look-ahead old, which must be there.</summary>
    public void Describe(ContextSpan span, Span<double> values)
    {
        var (sum, squares, variance, shake, shift, count) = (Vec3.Zero, Vec3.Zero, Vec3.Zero, 0.0, 0.0, 0);
        for (var age = LookAheadWindows - span.After; age <= LookAheadWindows + span.Before; age++)
        {
            if (_entries[(_newest - age + Length) % Length] is not { } entry) continue;
            sum += entry.Window.MeanMps2;
            squares += entry.Window.MeanMps2.Squares();
            variance += entry.Window.VarianceM2ps4;
            (shake, shift, count) = (shake + entry.LogShake, shift + entry.LogShift, count + 1);
        }

        var (up, range) = (sum.Normalized(), squares / count - (sum / count).Squares());
        (values[6], values[7]) = (shake / count, shift / count);
        for (var axis = 0; axis < 3; axis++)
        {
            values[axis] = up[axis];
            values[3 + axis] = LogAbove(variance[axis] / count, NoiseM2ps4 / 3);
            values[8 + axis] = LogAbove(range[axis], NoiseM2ps4 / 3);
        }
    }

    private static double LogAbove(double value, double floor) => Math.Log(Math.Max(value, floor));

    private readonly record struct Entry(UseWindow Window, double LogShake, double LogShift);
}
