using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>
/// Scores GMAC 2024 on a table of labelled windows. Windows hold no samples, so each is
/// played as a sine wave with its mean and variance: an approximation, since the real wave had another shape.
/// </summary>
internal static class GmacBaseline
{
    public static LimbScore Score(LabelledPerson person, Limb limb)
    {
        var gmac = new Gmac2024(Gmac2024Settings.For(limb.IsAffected));
        var inUse = new HashSet<long>();
        var windows = person.Windows(limb.Side);
        foreach (var number in windows.Keys.Order())
        {
            var window = windows[number].Window;
            if (!windows.ContainsKey(number - 1)) gmac.Restart(window.MeanMps2);
            if (2 * Play(window).Count(gmac.Update) >= UseWindow.Ticks) inUse.Add(number);
        }

        return LimbScore.Of(limb, example => inUse.Contains(example.Number));
    }

    private static IEnumerable<Vec3> Play(UseWindow window)
    {
        var (x, y, z) = window.VarianceM2ps4 * 2;
        var amplitudeMps2 = new Vec3(Math.Sqrt(x), Math.Sqrt(y), Math.Sqrt(z));
        return Enumerable.Range(0, UseWindow.Ticks)
            .Select(tick => window.MeanMps2 + amplitudeMps2 * Math.Sin(Math.Tau * tick / UseWindow.Ticks));
    }
}
