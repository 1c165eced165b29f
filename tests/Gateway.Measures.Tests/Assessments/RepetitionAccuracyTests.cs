using Gateway.Accuracy.Repetitions;

namespace Gateway.Measures.Tests.Assessments;

public sealed class RepetitionAccuracyTests
{
    [Fact]
    public void Drinking_is_measured_as_cameras_would_for_stroke_and_healthy_alike_and_survives_lost_packets()
    {
        var scores = TaskTrials.Score("drinking");

        foreach (var score in new[] { scores["healthy"], scores["stroke"] })
        {
            AssertAllFound(score);
            Assert.InRange(score.TimeS, 0, 0.20);
            Assert.InRange(score.Units, 0, 1.0);
            Assert.InRange(score.PeakSpeedMps, 0, 0.03);
            Assert.InRange(score.Sparc, 0, 0.15);
            Assert.InRange(score.TrunkM!.Value, 0, 0.015);
        }

        var lossy = TaskTrials.Score("drinking", isLossy: true)["all"];
        AssertGrownByAtMostHalf(scores["all"], lossy);
        Assert.InRange(lossy.Units, 0, 1.5 * scores["all"].Units);
        Assert.InRange(lossy.TrunkM!.Value, 0, 1.5 * scores["all"].TrunkM!.Value);
    }

    [Fact]
    public void Reaches_are_measured_as_cameras_would_and_survive_lost_packets()
    {
        var score = TaskTrials.Score("reach")["all"];

        AssertAllFound(score);
        Assert.InRange(score.TimeS, 0, 0.10);
        Assert.InRange(score.PeakSpeedMps, 0, 0.02);
        Assert.InRange(score.Sparc, 0, 0.03);
        AssertGrownByAtMostHalf(score, TaskTrials.Score("reach", isLossy: true)["all"]);
    }

    [Fact]
    public void A_real_sensor_is_followed_from_rest_to_rest()
    {
        var stretches = SmootherStudy.Measure();

        Assert.Equal(4, stretches.Count);
        Assert.InRange(stretches.Average(stretch => stretch.ErrorShare), 0, 0.10);
    }

    private static void AssertAllFound(TaskScore score)
    {
        Assert.InRange(score.Found, 0.98 * score.True, score.True);
        Assert.Equal(0, score.False);
    }

    private static void AssertGrownByAtMostHalf(TaskScore clean, TaskScore lossy)
    {
        AssertAllFound(lossy);
        Assert.InRange(lossy.TimeS, 0, 1.5 * clean.TimeS);
        Assert.InRange(lossy.PeakSpeedMps, 0, 1.5 * clean.PeakSpeedMps);
        Assert.InRange(lossy.Sparc, 0, 1.5 * clean.Sparc);
    }
}
