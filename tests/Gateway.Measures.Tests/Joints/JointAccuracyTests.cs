using Gateway.Accuracy.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.Tests.Joints;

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

    [Fact]
    public void Stroke_is_told_from_healthy_clearly_better_than_by_guessing()
    {
        var evaluation = SeverityStudy.Measure();
        Assert.Equal(27, evaluation.Confusion.Counts.Sum(row => row.Sum()));
        Assert.Empty(evaluation.Warnings());
    }

    [Fact]
    public void Real_sensors_on_a_person_who_stands_sits_and_walks_give_angles_that_an_arm_can_make()
    {
        static IEnumerable<ImuSample> Read(string name) =>
            SharedData.ReadRecording(SharedData.PathOf($"data/full-body/{name}.csv.gz"))
                .Select(sample => Mounting.Parse("-x+z")!.ToStandard(sample));
        var samples = new Dictionary<Site, IEnumerable<ImuSample>>
        {
            [Site.UpperArmRight] = Read("upper_arm_right"),
            [Site.WristRight] = Read("forearm_right"),
            [Site.HandRight] = Read("hand_right"),
        };

        // The recording has no truth. Once the arm has moved, a wrong heading would show as a wrist bent sideways.
        var poses = JointsBench.Run(samples, bench => bench.Send(StreamPose.Command)).Of<LivePose>(ResultKind.Live)[150..];
        Assert.All(poses, pose => Assert.InRange(pose.Right!.WristDeviationDeg!.Value, -30, 35));
        Assert.All(poses[..200], pose => Assert.InRange(pose.Right!.ElbowFlexionDeg!.Value, 15, 45));
    }
}
