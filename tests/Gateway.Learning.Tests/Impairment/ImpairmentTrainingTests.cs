using Gateway.Learning.Impairment;
using Gateway.Motion.Submovements;

namespace Gateway.Learning.Tests.Impairment;

public class ImpairmentTrainingTests
{
    [Fact]
    public async Task The_radius_and_the_features_match_scikit_learn_and_scipy()
    {
        var (durationsS, distancesM, packed) = Draw(new Random(1), count: 300, roughness: 0.3);
        var elements = new ElementSet(durationsS, distancesM, packed, elementsPerS: 4);
        var (epsilon, members) = HomogeneousSet.Find(elements.Shapes);
        var expected = await PythonOracle.AskAsync<Dictionary<string, double>>(
            "sklearn",
            new { durationsS, distancesM, packed = packed.Select(value => (int)value), epsilon },
            """
            from scipy import signal, stats
            from sklearn.cluster import DBSCAN
            x = np.array(given["packed"], float).reshape(-1, 50)
            x /= (x.sum(1, keepdims=True) - (x[:, :1] + x[:, -1:]) / 2) / 49
            def largest(radius):
                labels = DBSCAN(eps=radius, min_samples=6).fit_predict(x)
                return labels == np.bincount(labels[labels >= 0], minlength=1).argmax()
            def unfitness(c):
                return x[c].std(0).mean() / c.sum() if c.sum() >= 30 else np.inf
            c = largest(given["epsilon"])
            answer = {"elementsPerS": 4, "homogeneousFraction": c.mean()}
            answer["regret"] = unfitness(c) / min(unfitness(largest(r)) for r in np.arange(0.05, 4, 0.05))
            def describe(name, v):
                p = np.percentile(v, [10, 50, 90])
                for key, value in zip("mean sd iqr p10 p50 p90".split(), [v.mean(), v.std(), stats.iqr(v), *p]):
                    answer[name + "." + key] = value
            t, d = np.array(given["durationsS"]), np.array(given["distancesM"])
            tops = [np.flatnonzero(row == row.max()) for row in x]
            measures = {
                "peaks": np.array([len(signal.find_peaks(row + np.arange(50) * 1e-9, prominence=0.05)[0]) for row in x]),
                "peakPosition": np.array([(top[0] + top[-1]) / 98 for top in tops]),
                "skewness": stats.skew(x, axis=1), "meanSpeedMps": d / t, "durationS": t, "distanceM": d}
            for name, chosen in [("all", c | ~c), ("homogeneous", c), ("outlier", ~c)]:
                for measure, values in measures.items():
                    describe(name + "." + measure, values[chosen])
            describe("homogeneous.shapeSd", x[c].std(0))
            """);

        Assert.InRange(expected["regret"], 0, 1.02);
        Assert.InRange(expected["homogeneousFraction"], 0.5, 0.9);
        Assert.Equal(116, ElementSet.FeatureNames.Length);
        Assert.All(
            ElementSet.FeatureNames.Zip(elements.Features(members)),
            each => Assert.Equal(expected[each.First], each.Second, 1e-5));
    }

    [Fact]
    public void Selection_keeps_two_independent_causes_and_drops_a_copy_a_constant_and_noise()
    {
        var random = new Random(2);
        var rows = Enumerable.Range(0, 200).Select(_ => (A: random.NextDouble(), B: random.NextDouble()))
            .Select(each => new[] { random.NextDouble(), each.A, 1, -Math.Exp(each.B), each.A + random.NextDouble() })
            .ToArray();

        Assert.Equal([1, 3], CorrelationSelection.Select(rows, [.. rows.Select(row => row[1] + Math.Log(-row[3]))]));
    }

    [Fact]
    public void Each_fold_gives_what_a_model_fitted_without_that_person_would()
    {
        var cohort = Cohort(people: 7);
        var estimates = Train(cohort).LeaveEachPersonOut(default);

        var (pool, epsilon, regression) = Train(cohort[..^1]).FitEveryone();
        var stranger = cohort[^1].Elements;
        var members = Array.ConvertAll(new ShapePool(pool.Packed).Reaches(stranger.Shapes), reach => reach.IsWithin(epsilon));

        Assert.Equal(regression.Estimate(stranger.Features(members)), estimates[^1].Estimate, 1e-9);
        Assert.Equal(cohort[..^1].Average(each => each.FuglMeyer), estimates[^1].MeanOfOthers, 1e-9);
    }

    [Fact]
    public void True_scores_are_learnt_and_shuffled_ones_fall_to_chance()
    {
        var cohort = Cohort(people: 20);
        var real = ImpairmentValidation.Of(Train(cohort).LeaveEachPersonOut(default));
        var shuffled = Enumerable.Range(1, 3).Select(seed =>
        {
            var scores = cohort.Select(each => each.FuglMeyer).ToArray();
            new Random(seed).Shuffle(scores);
            var dealt = Array.ConvertAll(cohort, each => each with { FuglMeyer = scores[each.Person] });
            return ImpairmentValidation.Of(Train(dealt).LeaveEachPersonOut(default));
        }).ToList();

        Assert.InRange(real.Model.RSquared, 0.5, 1);
        Assert.Empty(real.Warnings());
        Assert.InRange(shuffled.Average(validation => validation.Model.RSquared), -2, 0);
        Assert.All(shuffled, validation => Assert.Contains("No clear gain", Assert.Single(validation.Warnings())));
    }

    [Fact]
    public void Errors_weigh_each_person_once()
    {
        HeldOutEstimate[] estimates =
            [new(0, 20, 23, 0, []), new(0, 20, 23, 0, []), new(0, 20, 23, 0, []), new(1, 60, 55, 0, [])];

        // Errors of 3 and −5, on scores with a range of 40 and a variance of 400.
        Assert.Equal(new(4.12, 4, 10.3, 0.958, -1, 11.09), EstimateErrors.Of(estimates, each => each.Estimate));
    }

    private static ImpairmentTraining Train(ScoredAssessment[] cohort) => new(cohort, (_, _, _) => { }, default);

    private static ScoredAssessment[] Cohort(int people) =>
    [
        .. Enumerable.Range(0, people).Select(person =>
        {
            var roughness = (double)person / people;
            var (durationsS, distancesM, packed) = Draw(new Random(person), count: 50, roughness);
            return new ScoredAssessment(person, Math.Round(66 - 40 * roughness), new(durationsS, distancesM, packed, 4));
        }),
    ];

    /// <summary>Bells, of which a share that grows with the roughness is rippled and short.</summary>
    private static (double[] DurationsS, double[] DistancesM, byte[] Packed) Draw(Random random, int count, double roughness)
    {
        ElementShape Shape()
        {
            var ripple = random.NextDouble() < roughness ? 0.6 : 0.02;
            var (waves, lean) = (8 + 20 * random.NextDouble(), 0.9 + 0.2 * random.NextDouble());
            return ElementShape.Of([.. Enumerable.Range(0, ElementShape.Points).Select(point =>
                (float)(Math.Sin(Math.PI * Math.Pow(point / 49.0, lean)) * (1 + ripple * Math.Sin(waves * point / 49))))]);
        }

        double[] Values(double scale) => [.. Enumerable.Range(0, count).Select(_ => scale * (0.2 + random.NextDouble()))];
        return (Values(0.5), Values(0.2 - 0.1 * roughness),
            PackedShapes.Pack([.. Enumerable.Range(0, count).Select(_ => Shape())]));
    }
}
