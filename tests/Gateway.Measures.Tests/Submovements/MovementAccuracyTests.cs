using Gateway.Accuracy.Movement;

namespace Gateway.Measures.Tests.Submovements;

public class MovementAccuracyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Orientation_and_velocity_meet_their_targets(bool onlyHeldOut)
    {
        var trials = OrientationStudy.Traced.Where(traced => !onlyHeldOut || !traced.Trial.WasTunedOn).ToList();

        Assert.Equal(onlyHeldOut ? 7 : 15, trials.Count);
        Assert.InRange(trials.Average(traced => traced.InclinationDeg), 0, 0.80);
        Assert.InRange(trials.Average(traced => traced.TotalDeg), 0, 2.1);
        Assert.InRange(trials.Where(traced => traced.Trial.IsScoredForVelocity).Average(traced => traced.VelocityPercent), 0, 7);
    }

    [Fact]
    public void Nine_in_ten_true_elements_are_found() =>
        Assert.InRange(
            SubmovementStudy.FoundPercent(OrientationStudy.Traced.Where(traced => traced.Trial.IsTranslation)), 90, 100);

    [Fact]
    public void On_every_stroke_survivors_wrist_the_velocity_is_closer_than_the_published_chain()
    {
        var drinkers = SubmovementStudy.Drinkers("stroke");

        Assert.NotEmpty(drinkers);
        Assert.All(drinkers, traced => Assert.InRange(traced.VelocityPercent, 0, traced.PublishedChainPercent));
    }

    [Fact]
    public void Walking_about_tilts_the_estimate_by_little()
    {
        var walked = OpticalTrial.Broad.Where(trial => !trial.WasTunedOn).Take(3).Select(Hardships.Walking);

        Assert.InRange(walked.Average(trial => new TracedTrial(trial).InclinationDeg), 0, 1.2);
    }
}
