using Gateway.Accuracy.Joints;

namespace Gateway.Pipeline.Tests.Joints;

public class JointAccuracyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Everyone_s_elbow_and_shoulder_follow_the_cameras_within_three_degrees(bool withStartPose) =>
        Assert.All(DrinkingAnglesStudy.Measure(withStartPose), one => Assert.All([one.TraceElbow, one.TraceShoulder], angle =>
        {
            Assert.InRange(angle.RmseDeg, 0, 3);
            Assert.InRange(angle.CrossCorrelation, 0.95, 1);
            Assert.InRange(angle.Coverage, 0.99, 1);
        }));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void All_ten_angles_stay_within_five_degrees_for_half_an_hour_with_sensors_thirty_degrees_askew(int seed) =>
        Assert.All(SimulatedAnglesStudy.ErrorsDeg(seed), errorsDeg =>
        {
            Assert.InRange(errorsDeg.Length, 17_990, 18_000);
            Assert.DoesNotContain(errorsDeg, errorDeg => !(Math.Abs(errorDeg) <= 5));
        });
}
