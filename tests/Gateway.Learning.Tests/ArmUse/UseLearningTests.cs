using Gateway.Learning.ArmUse;
using Gateway.Motion;

namespace Gateway.Learning.Tests.ArmUse;

public sealed class UseLearningTests : IDisposable
{
    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("ExtraTrees")]
    [InlineData("Forest")]
    [InlineData("Svm")]
    [InlineData("Perceptron")]
    public void A_method_learns_a_rule_for_new_people_and_its_file_answers_the_same(string method)
    {
        var (limbs, recipe) =
            (People(4, row => Math.Abs(row[0]) > 0.5), new UseRecipe(Enum.Parse<UseMethod>(method), FeatureSet.Axes));

        var model = (recipe with { LeastLeafRows = 3 }).Fit(limbs[..3]);
        model.Save(_folder.PathOf("model.json"));

        Assert.InRange(LimbScore.Of(limbs[3], model).Youden!.Value, 0.8, 1);
        Assert.Equal(LimbScore.Of(limbs[3], model), LimbScore.Of(limbs[3], UseModel.Load(_folder.PathOf("model.json"))));
    }

    [Fact]
    public void The_forest_names_the_feature_that_matters()
    {
        var importances = new UseRecipe(UseMethod.Forest, FeatureSet.Axes).Fit(People(2, row => row[4] > 0)).Forest!.Importances;

        Assert.InRange(importances[4], 0.8, 1);
        Assert.Equal(1, importances.Sum(), tolerance: 1e-4);
    }

    [Fact]
    public void Labels_that_mean_nothing_score_as_chance_so_tuning_sees_nothing_left_out()
    {
        var coin = new Random(5);
        var (limbs, recipe) =
            (People(6, _ => coin.Next(2) == 0), new UseRecipe(UseMethod.Forest, FeatureSet.Axes) { Trees = 12 });

        var scores =
            UseValidation.Score(UseValidation.AcrossPeople(limbs), training => UseValidation.TuneAndFit(recipe, training));

        Assert.InRange(scores.Average(score => score.Youden)!.Value, -0.07, 0.07);
        Assert.InRange(LimbScore.Of(limbs[0], recipe.Fit(limbs)).Youden!.Value, 0.3, 1);
    }

    [Fact]
    public void A_split_by_time_tests_each_window_once_and_trains_on_none_that_shares_its_context()
    {
        var folds = UseValidation.WithinPeople(People(1, row => row[0] > 0)).ToList();

        Assert.Equal(Enumerable.Range(0, 400),
            folds.SelectMany(fold => fold.Test[0].Examples.Select(example => (int)example.Number)));
        Assert.All(folds, fold => Assert.Equal(
            WindowHistory.Length,
            fold.Training[0].Examples.Min(seen => fold.Test[0].Examples.Min(tested => Math.Abs(seen.Number - tested.Number)))));
    }

    [Fact]
    public void The_youden_index_needs_both_classes()
    {
        var score = new LimbScore("p-0042", Side.Left, IsAffected: true, Use: 8, UseFound: 6, NonUse: 4, NonUseFound: 2);

        Assert.Equal((0.75, 0.5, 0.25), (score.Sensitivity, score.Specificity, score.Youden));
        Assert.Null((score with { NonUse = 0, NonUseFound = 0 }).Youden);
    }

    [Theory]
    [InlineData(new byte[] { 0, 0, 255, 9 })]
    [InlineData(new byte[] { 255, 9, 255, 9 })]
    [InlineData(new byte[] { 200, 0, 255, 9, 255, 9 })]
    [InlineData(new byte[] { 0, 200, 255, 9, 255, 9 })]
    [InlineData(new byte[] { })]
    public void A_damaged_tree_is_refused_on_load(byte[] tree)
    {
        (UseModel.Shipped with { Forest = UseModel.Shipped.Forest! with { Trees = [tree] } }).Save(_folder.PathOf("model.json"));

        Assert.Contains("damaged", Assert.Throws<BadInputException>(() => UseModel.Load(_folder.PathOf("model.json"))).Message);
    }

    [Fact]
    public void The_shipped_model_is_small_real_credited_and_unedited()
    {
        Assert.Equal(UseModel.Shipped.Id, UseModel.Shipped.Save(_folder.PathOf("model.json")));
        Assert.InRange(new FileInfo(_folder.PathOf("model.json")).Length, 1, 400_000);
        Assert.False(UseModel.Shipped.Simulated);
        Assert.Contains("Subash", UseModel.Shipped.Credit);
    }

    private static List<Limb> People(int count, Func<double[], bool> inUse)
    {
        var random = new Random(3);
        Example Draw(int number)
        {
            double[] row = [.. Enumerable.Range(0, 6).Select(_ => 2 * random.NextDouble() - 1)];
            return new(number, row, inUse(row));
        }

        Limb Person(int id) => new($"p-{id}", Side.Left, IsAffected: id < 2, [.. Enumerable.Range(0, 400).Select(Draw)]);
        return [.. Enumerable.Range(0, count).Select(Person)];
    }
}
