using Gateway.Motion.Wear;

namespace Gateway.Motion.Tests.ArmUse;

public sealed class WalkingDetectorTests
{
    [Theory]
    [InlineData(0.5, 0.5, 2.5, true)]
    [InlineData(0.7, 1.2, 0.5, true)]
    [InlineData(0.5, 0.5, 0.2, false)]
    [InlineData(2.0, 2.0, 2.5, false)]
    [InlineData(0.15, 0.15, 0.8, false)]
    [InlineData(0.38, 0.38, 0.6, false)]
    public void Brisk_and_limping_walks_count_but_swaying_rocking_tremor_and_pedalling_do_not(
        double firstStepS, double secondStepS, double bounceMps2, bool isWalk)
    {
        var (detector, up) = (new WalkingDetector(), new Vec3(2, -7, 5).Normalized());

        var walking = Enumerable.Range(0, 3500).Select(tick =>
        {
            var inStrideS = Grid.TimeS(tick) % (firstStepS + secondStepS);
            var phase = inStrideS < firstStepS ? inStrideS / firstStepS : (inStrideS - firstStepS) / secondStepS;
            var sizeMps2 = Units.GravityMps2 + (tick < 3000 ? bounceMps2 * Math.Sin(Math.Tau * phase) : 0);
            detector.Update(Grid.TimeS(tick), new() { IsPresent = true, Sample = new(0, up * sizeMps2) });
            return detector.IsWalking;
        }).ToList();

        Assert.Equal([isWalk], walking[400..3000].Distinct());
        Assert.DoesNotContain(true, walking[3300..]);
    }
}
