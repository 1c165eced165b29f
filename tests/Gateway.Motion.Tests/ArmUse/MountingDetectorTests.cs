using Gateway.Motion.Wear;

namespace Gateway.Motion.Tests.ArmUse;

public sealed class MountingDetectorTests
{
    private static readonly Vec3 Hanging = new(-9.5, 1, 2);

    [Theory]
    [InlineData("+x+z", "-x+z")]
    [InlineData("+x+z", "+y+z")]
    [InlineData("+x+z", "-y+z")]
    [InlineData("-x+z", "+x+z")]
    [InlineData("-y+z", "+x+z")]
    public void A_walk_finds_any_turn_about_the_axis_out_of_the_skin(string assumedName, string trueName)
    {
        var (assumed, truth) = (Mounting.Parse(assumedName)!, Mounting.Parse(trueName)!);
        var seen = new SensorSecond(assumed.ToStandard(truth.ToSensor(Hanging)), 2, TurnRadps: 1.5);

        Assert.All(Sites.All, site => Assert.Same(truth, Walk(new(site, isAffected: false), seen)?.Correct(assumed)));
    }

    [Fact]
    public void Walking_with_a_telephone_at_the_ear_is_not_a_backwards_sensor() =>
        Assert.Null(Walk(new(Site.WristRight, isAffected: false), new(-Hanging, 2, TurnRadps: 0.3)));

    [Fact]
    public void Walking_with_the_weak_elbow_bent_is_not_a_quarter_turn() =>
        Assert.Null(Walk(new(Site.WristRight, isAffected: true), new(new(1, 9.5, 2), 2, TurnRadps: 1.5)));

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(4, 1.5, true)]
    [InlineData(4, 0.3, false)]
    public void Without_a_sternum_an_arm_that_hangs_upwards_is_doubted_unless_it_rolls_right_and_does_not_swing(
        double thumbUpMps2, double turnRadps, bool isDoubted)
    {
        var detector = new MountingDetector(Site.WristRight, isAffected: false);
        SensorSecond upwards = new(-Hanging, 2, turnRadps), level = new(new(0, thumbUpMps2, 9), 1);

        var finding = Enumerable.Range(0, 600).Select(second => detector.Update(second < 120 ? upwards : level, false))
            .OfType<MountingFinding>().Single();

        Assert.Equal((isDoubted, !isDoubted), (finding.IsTurned, finding.IsSure));
    }

    [Fact]
    public void Only_the_time_since_the_sensor_was_last_seen_right_is_in_doubt()
    {
        var detector = new MountingDetector(Site.Sternum, isAffected: false);
        for (var second = 0; second < 30; second++) detector.Update(new(Hanging, 2), isWalking: true);
        for (var second = 0; second < 100; second++) detector.Update(new(-Hanging, 0.05), isWalking: false);

        Assert.Equal(115, Walk(detector, new(-Hanging, 2))?.ForS);
    }

    private static MountingFinding? Walk(MountingDetector detector, SensorSecond second) =>
        Enumerable.Range(0, 1800).Select(_ => detector.Update(second, isWalking: true))
            .FirstOrDefault(finding => finding is { IsTurned: true, IsSure: true });
}
