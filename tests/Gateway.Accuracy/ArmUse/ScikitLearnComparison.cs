using Gateway.Learning.ArmUse;
using Gateway.Learning.Perceptrons;
using Gateway.Testing;

namespace Gateway.Accuracy.ArmUse;

/// <summary>Our forest, SVM and perceptron beside scikit-learn's, on the same folds, rows and settings.</summary>
internal static class ScikitLearnComparison
{
    private const string Script = """
        import warnings
        from sklearn.ensemble import RandomForestClassifier
        from sklearn.neural_network import MLPClassifier
        from sklearn.pipeline import make_pipeline
        from sklearn.preprocessing import StandardScaler
        from sklearn.svm import SVC
        warnings.simplefilter("ignore")
        def make(job):
            if job["Name"] == "forest":
                return RandomForestClassifier(job["Trees"], min_samples_leaf=job["LeastLeafRows"], random_state=0)
            if job["Name"] == "svm":
                return make_pipeline(StandardScaler(), SVC(C=job["Cost"], gamma="auto", class_weight="balanced"))
            return make_pipeline(StandardScaler(), MLPClassifier(
                (job["HiddenUnits"],), alpha=job["Penalty"], learning_rate_init=job["LearningRate"],
                max_iter=job["Passes"], n_iter_no_change=job["Passes"], random_state=0))
        youden = {}
        for job in given:
            model = make(job).fit(job["Rows"], job["Labels"])
            for limb in job["Test"]:
                said, truth = model.predict(limb["Rows"]), np.array(limb["Labels"])
                youden.setdefault(job["Name"], []).append(said[truth].mean() - said[~truth].mean())
        answer = {name: np.median(values) for name, values in youden.items()}
        """;

    /// <summary>Each method's median Youden index over all limbs.</summary>
    public static async Task<List<(string Name, double Ours, double Theirs)>> RunAsync(int folds, int mostRows, int testEvery)
    {
        var split = UseValidation.ByPerson(LearnedUseStudy.Limbs(FeatureSet.Axes), folds)
            .Select(fold => fold with { Test = [.. fold.Test.Select(limb => limb.Where(each => each.Number % testEvery == 0))] })
            .ToList();
        var recipes = new[] { UseMethod.Forest, UseMethod.Svm, UseMethod.Perceptron }
            .Select(method => new UseRecipe(method, FeatureSet.Axes))
            .Select(recipe => recipe with { MostRows = Math.Min(mostRows, recipe.MostRows) })
            .ToList();

        var jobs = recipes.SelectMany(recipe => split.Select(fold => Job(recipe, fold)));
        var theirs = await PythonOracle.AskAsync<Dictionary<string, double>>("sklearn", jobs, Script);
        return recipes.ConvertAll(recipe => (
            UseRecipe.NameOf(recipe.Method),
            LearnedUseStudy.MedianYouden(UseValidation.Score(split, recipe.Fit)),
            theirs[UseRecipe.NameOf(recipe.Method)]));
    }

    private static object Job(UseRecipe recipe, UseFold fold)
    {
        var (rows, labels) = recipe.Draw(fold.Training);
        return new
        {
            Name = UseRecipe.NameOf(recipe.Method),
            recipe.Trees,
            recipe.LeastLeafRows,
            recipe.Cost,
            recipe.Penalty,
            UseRecipe.HiddenUnits,
            PerceptronTrainer.LearningRate,
            Passes = UseRecipe.Passes(rows.Length),
            Rows = rows,
            Labels = labels,
            Test = fold.Test.Select(limb => new
            {
                Rows = limb.Examples.Select(example => example.Row),
                Labels = limb.Examples.Select(example => example.InUse),
            }),
        };
    }
}
