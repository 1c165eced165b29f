using Gateway.Learning.Scaling;
using Gateway.Learning.SupportVectors;

namespace Gateway.Learning.Tests.SupportVectors;

public sealed class ScikitLearnAgreementTests
{
    private static readonly double[][] Rows = Draw(90, seed: 1), Probes = Draw(25, seed: 2);
    private static readonly double[] Targets = [.. Rows.Select((row, i) => row[0] * row[1] + 2 * row[2] + 0.3 * Math.Sin(i))];
    private static readonly bool[] Labels = [.. Targets.Select((target, i) => target > 0.9 != (i % 11 == 0))];

    // A feature that never varies, one with an outlier, and one that is nearly always zero.
    private static readonly double[][] Awkward =
        [.. Rows.Select((row, i) => new[] { row[0], 0.1, i == 3 ? 1e4 : row[1], i / 85 })];

    private static readonly Lazy<Task<Dictionary<string, double[]>>> Answers = new(() =>
        PythonOracle.AskAsync<Dictionary<string, double[]>>("sklearn", new { Rows, Probes, Targets, Labels, Awkward }, """
            from sklearn.preprocessing import RobustScaler, StandardScaler
            from sklearn.svm import SVC, SVR
            rows, probes = given["Rows"], given["Probes"]
            answer = {"standard": StandardScaler().fit_transform(given["Awkward"]).ravel(),
                      "robust": RobustScaler().fit_transform(given["Awkward"]).ravel(),
                      "bounded": SVR(C=0.001, gamma=0.3, tol=1e-7).fit(rows, given["Targets"]).predict(probes)}
            for name, kernel, gamma, offset in [("Linear", "linear", 1, 0), ("Polynomial", "poly", 0.3, 1),
                                                ("Rbf", "rbf", 0.3, 0), ("Sigmoid", "sigmoid", 0.05, -0.5)]:
                settings = dict(kernel=kernel, gamma=gamma, coef0=offset, C=5, tol=1e-7)
                answer["svr " + name] = SVR(epsilon=0.2, **settings).fit(rows, given["Targets"]).predict(probes)
                for weight in (None, "balanced"):
                    machine = SVC(class_weight=weight, **settings).fit(rows, given["Labels"])
                    answer[f"svm {name} {weight is not None}"] = machine.decision_function(probes)
            """));

    [Theory]
    [InlineData("Linear", 1, 0)]
    [InlineData("Polynomial", 0.3, 1)]
    [InlineData("Rbf", 0.3, 0)]
    [InlineData("Sigmoid", 0.05, -0.5)]
    public async Task Classifier_and_regression_give_the_values_of_scikit_learn(string kind, double gamma, double offset)
    {
        var kernel = new Kernel(Enum.Parse<KernelKind>(kind), gamma, Offset: offset);

        await AssertAgrees($"svm {kind} False", Svm.Fit(Rows, Labels, kernel, cost: 5));
        await AssertAgrees($"svm {kind} True", Svm.Fit(Rows, Labels, kernel, cost: 5, balanced: true));
        await AssertAgrees($"svr {kind}", Svr.Fit(Rows, Targets, kernel, cost: 5, epsilon: 0.2));
    }

    [Fact]
    public Task The_intercept_agrees_when_every_weight_is_at_a_bound() =>
        AssertAgrees("bounded", Svr.Fit(Rows, Targets, new(KernelKind.Rbf, 0.3), cost: 0.001));

    [Fact]
    public async Task Scalers_agree_also_on_constant_and_lopsided_features()
    {
        var answers = await Answers.Value;

        AssertClose(answers["standard"], Scaler.Standard(Awkward).Apply(Awkward).SelectMany(row => row), 1e-9);
        AssertClose(answers["robust"], Scaler.Robust(Awkward).Apply(Awkward).SelectMany(row => row), 1e-9);
    }

    [Fact]
    public void One_class_or_one_target_gives_a_constant_answer()
    {
        var kernel = new Kernel(KernelKind.Rbf, 1);

        Assert.True(Svm.Fit(Rows, new bool[Rows.Length], kernel, cost: 1).Evaluate(Probes[0]) < 0);
        Assert.Equal(42, Svr.Fit(Rows, [.. Rows.Select(_ => 42.0)], kernel, cost: 1).Evaluate(Probes[0]), 9);
    }

    private static async Task AssertAgrees(string answer, KernelMachine machine)
    {
        Assert.True(machine.Fits(Probes[0].Length));
        AssertClose((await Answers.Value)[answer], Probes.Select(probe => machine.Evaluate(probe)), 0.01);
    }

    private static void AssertClose(double[] expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    private static double[][] Draw(int count, int seed)
    {
        var random = new Random(seed);
        double[] Row() => [.. Enumerable.Range(0, 5).Select(_ => 3 * random.NextDouble() - 1.5)];
        return [.. Enumerable.Range(0, count).Select(_ => Row())];
    }
}
