using Gateway.Motion.ArmUse;

namespace Gateway.Motion.Tests.ArmUse;

public sealed class Gmac2024Tests
{
    [Theory]
    [InlineData(false, 10, -30)]
    [InlineData(true, 20, -20)]
    public void Use_begins_above_one_pitch_and_ends_below_another(bool isAffected, double onDeg, double offDeg)
    {
        var gmac = new Gmac2024(Gmac2024Settings.For(isAffected));
        gmac.Restart(Up(0));

        var inUse =
            new[] { onDeg - 2, onDeg + 2, offDeg + 2, offDeg - 2, onDeg - 2 }.Select(pitchDeg => Hold(gmac, pitchDeg, 0.3));

        Assert.Equal([false, true, true, false, false], inUse.ToList());
    }

    /// <summary>A sine wave's mean size is 2/π of its amplitude, so 0.1 g takes an amplitude of 0.157 g.</summary>
    [Theory]
    [InlineData(0.150, false)]
    [InlineData(0.165, true)]
    public void A_raised_arm_is_in_use_when_its_mean_acceleration_is_above_a_tenth_of_a_g(double amplitudeG, bool inUse)
    {
        var gmac = new Gmac2024(Gmac2024Settings.General);
        gmac.Restart(Up(45));

        Assert.Equal(inUse, Hold(gmac, 45, amplitudeG));
    }

    private static Vec3 Up(double pitchDeg) =>
        new Vec3(Math.Sin(pitchDeg * Units.RadPerDeg), 0, Math.Cos(pitchDeg * Units.RadPerDeg)) * Units.GravityMps2;

    /// <summary>Shakes along gravity at 4 Hz for 5 s, which leaves the pitch as it is.</summary>
    private static bool Hold(Gmac2024 gmac, double pitchDeg, double amplitudeG) => Enumerable.Range(0, 500)
        .Select(tick => gmac.Update(Up(pitchDeg) * (1 + amplitudeG * Math.Sin(Math.Tau * 4 * Grid.TimeS(tick)))))
        .ToList()[^1];
}
