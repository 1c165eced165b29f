using Gateway.Accuracy.ArmUse;
using Gateway.Learning.ArmUse;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Tests.ArmUse;

/// <summary>
/// The targets, on smaller fits than the accuracy page's so that they are quick. Five affected limbs need the full one.
/// </summary>
public sealed class UseAccuracyTests
{
    [Fact]
    public void A_smaller_untuned_forest_of_the_shipped_kind_meets_the_overall_target()
    {
        var limbs = LearnedUseStudy.Limbs(FeatureSet.Context);
        var recipe = LearnedUseStudy.ShippedMethod with { Trees = 20, MostRows = 20_000 };

        var scores = UseValidation.Score(UseValidation.AcrossPeople(limbs), recipe.Fit);

        Assert.Equal((30, 5), (scores.Count, scores.Count(score => score.IsAffected)));
        Assert.InRange(LearnedUseStudy.MedianYouden(scores), 0.65, 1);
    }

    [Fact]
    public void The_shipped_model_still_fits_the_features_that_it_was_trained_on()
    {
        var scores = LearnedUseStudy.Limbs(UseModel.Shipped.Features).ConvertAll(limb => LimbScore.Of(limb, UseModel.Shipped));

        Assert.InRange(LearnedUseStudy.MedianYouden(scores), 0.7, 1);
    }

    [Fact]
    public async Task Forest_svm_and_perceptron_score_as_those_of_scikit_learn_on_five_folds_of_people()
    {
        var methods = await ScikitLearnComparison.RunAsync(folds: 5, mostRows: 2000, testEvery: 2);

        Assert.Equal(3, methods.Count);
        Assert.All(methods, method => Assert.Equal(method.Theirs, method.Ours, tolerance: 0.03));
    }

    [Fact]
    public void A_real_walk_is_found_and_shows_that_every_sensor_is_on_backwards()
    {
        var results = WalkingStudy.MeasureUse(WalkingStudy.FullBody());

        var (ofWalk, ofSitting) = WalkingStudy.CalledWalking(results);
        Assert.InRange(ofWalk, 0.9, 1);
        Assert.Equal(0, ofSitting);
        Assert.Equal(5, WalkingStudy.Corrected(results).Count(status => status.MountingSource == MountingSources.Detected));
        Assert.Equal(Enumerable.Repeat(UseAlerts.MountingCorrected, 5), results.Of<Alert>().Select(alert => alert.Code));

        // Backwards, a hanging arm looks raised and was counted as in use. The day takes that back.
        Assert.True(results.Of<UseMinute>()[0].Left!.UseS > 30);
        Assert.Equal(0, Assert.Single(results.Of<UseDay>()).Left!.UseMinutes);
    }

    [Fact]
    public void Seated_drinking_is_not_walking_and_raises_no_alert()
    {
        var (seconds, walking, alerts) = WalkingStudy.WhileDrinking();

        Assert.InRange(seconds, 600, 6000);
        Assert.Equal((0, 0), (walking, alerts));
    }

    [Fact]
    public void Real_limbs_worn_rightly_are_never_corrected_or_taken_for_the_other_arm()
    {
        Assert.Equal((0, 0), WalkingStudy.JudgeLabelledLimbs(backwards: false, swapped: false));
        Assert.Equal(0, WalkingStudy.JudgeLabelledLimbs(backwards: false, swapped: true).Turned);
        Assert.InRange(WalkingStudy.JudgeLabelledLimbs(backwards: false, swapped: true).OtherArm, 15, 30);
        Assert.InRange(WalkingStudy.JudgeLabelledLimbs(backwards: true, swapped: false).Turned, 15, 30);
    }

    [Fact]
    public void A_sensor_that_is_waved_about_by_hand_is_not_corrected()
    {
        var trials = Directory.GetFiles(SharedData.PathOf("data/orientation"), "*.csv.gz", SearchOption.AllDirectories)
            .Where(path => !path.Contains(".truth.", StringComparison.Ordinal))
            .ToList();

        Assert.NotEmpty(trials);
        Assert.All(trials, path => Assert.Empty(WalkingStudy
            .MeasureUse(new Dictionary<Site, IEnumerable<ImuSample>> { [Site.WristRight] = SharedData.ReadRecording(path) })
            .Of<Alert>()));
    }
}
