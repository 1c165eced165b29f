using Gateway.Accuracy.ArmUse;
using Gateway.Learning.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;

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
        Assert.True(results.Of<UseMinute>()[0].Left!.UseS > 0);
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
    public void Every_walker_after_stroke_is_found_and_cycling_and_rowing_are_not_walking()
    {
        var tuning = new WalkingTuning();

        Assert.Equal(WalkingDetector.LeastBounceMps2, tuning.ChosenOnAllMps2);
        Assert.InRange(WalkingTuning.WorstWalker(tuning.LeftOut()), 0.85, 1);
        Assert.InRange(UseTally.Share(tuning.LeftOut(), "cycling-recumbent", "cycling-upright"), 0, 0.2);
        Assert.InRange(UseTally.Share(tuning.LeftOut(), "rowing"), 0, 0.05);
    }

    [Fact]
    public void Seated_wrists_are_never_doubted_as_worn_or_corrected_when_swapped_and_always_found_when_backwards()
    {
        List<LabelledPerson> people = [.. LearnedUseStudy.People, .. WalkingStudy.Wrists("drinking")];

        var (swapped, backwards) = (SeatedMounting.Judge(people, swapped: true), SeatedMounting.Judge(people, backwards: true));

        Assert.Equal(new(57, 0, 0, 0), SeatedMounting.Judge(people));
        Assert.Equal((0, 57, 0), (swapped.Corrected, backwards.Corrected + backwards.Doubted, backwards.OtherArm));
        Assert.InRange(swapped.OtherArm, 40, 57);
    }

    [Fact]
    public void Wrists_that_walk_cycle_and_row_without_a_sternum_sensor_lose_no_time() =>
        Assert.All(LabelledRecording.Postures, recording => Assert.All(
            WalkingStudy.MeasureUse(recording.Only(Sites.IsWrist).Samples).Of<UseMinute>(),
            minute => Assert.Equal((0, 0), (minute.Left!.TurnedBeforeS, minute.Right!.TurnedBeforeS))));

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
