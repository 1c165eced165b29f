using Gateway.Learning.Impairment;
using Gateway.Learning.Reliability;
using Gateway.Motion;

namespace Gateway.Learning.Tests.Impairment;

public class BenchmarkTests
{
    [Fact]
    public async Task Both_sets_of_features_match_SciPy_across_a_gap()
    {
        var random = new Random(3);
        Vec3[] Run(int ticks)
        {
            double Sway(double timeS, double hz) => Math.Sin(Math.Tau * hz * timeS) * (1.2 + Math.Sin(hz * timeS)) / 10;
            return [.. Enumerable.Range(0, ticks).Select(tick => Grid.TimeS(tick) + ticks).Select(timeS =>
                new Vec3(Sway(timeS, 0.41) + Sway(timeS, 1.7) / 3, Sway(timeS, 0.67) + 0.01, Sway(timeS, 1.13))
                + new Vec3(random.NextDouble(), random.NextDouble(), random.NextDouble()) * 1e-4)];
        }

        Vec3[][] runs = [Run(1730), Run(1190)];
        var expected = await PythonOracle.AskAsync<Dictionary<string, double>[]>(
            "scipy",
            runs.Select(run => run.Select(one => new[] { one.X, one.Y, one.Z })),
            """
            from scipy import signal, stats
            runs = [np.array(run) for run in given]
            kinds = [("velocity", "Mps"), ("acceleration", "Mps2"), ("jerk", "Mps3")]
            def common(v, a, j):
                found = {"speedMetric": abs(v).mean() / abs(v).max(), "jerkMetricPerS2": abs(j).mean() / abs(v).max()}
                for (name, unit), x in zip(kinds, (v, a, j)):
                    found[name + "Rms" + unit] = np.sqrt((x ** 2).mean())
                    found[name + "EntropyBits"] = stats.entropy(np.histogram(x, 16)[0], base=2)
                return found
            def window(v):
                a, j = np.diff(v) * 100, np.diff(v, 2) * 1e4
                found = common(v, a, j) | {"distanceM": abs(v.sum()) / 100, "skewness": stats.skew(v),
                    "peaks": len(signal.find_peaks(abs(v), prominence=0.05 * abs(v).mean())[0])}
                for name, unit, x in [("speed", "Mps", abs(v)), ("acceleration", "Mps2", a), ("jerk", "Mps3", j),
                                      ("absoluteAcceleration", "Mps2", abs(a)), ("absoluteJerk", "Mps3", abs(j))]:
                    found |= {name + "Mean" + unit: x.mean(), name + "Max" + unit: x.max()}
                return found
            each = [window(run[i:i + 500, k]) for run in runs for k in range(3) for i in range(0, len(run) - 499, 500)]
            windows = {}
            for name in each[0]:
                x = np.array([one[name] for one in each])
                values = [x.mean(), x.std(), stats.iqr(x), *np.percentile(x, [10, 50, 90])]
                windows |= {name + "." + key: value for key, value in zip("mean sd iqr p10 p50 p90".split(), values)}
            high = signal.butter(3, 0.1, "high", fs=100, output="sos")
            spans = np.max([np.ptp(signal.sosfiltfilt(high, run, axis=0, padtype=None).cumsum(0), 0) / 100 for run in runs], 0)
            whole = {"workspaceM3": spans.prod(), "maxSpeedMps": np.linalg.norm(np.vstack(runs), axis=1).max()}
            for k, axis in enumerate("xyz"):
                signals = [np.concatenate([np.diff(run[:, k], n) * 100 ** n for run in runs]) for n in range(3)]
                found = common(*signals) | {"rangeM": spans[k]}
                for (name, unit), x in zip(kinds, signals):
                    hz, power = signal.periodogram(x, fs=100, nfft=4096)
                    found |= {name + "Mean" + unit: x.mean(), name + "DominantHz": hz[power.argmax()]}
                whole |= {axis + "." + name: value for name, value in found.items()}
            answer = [windows, whole]
            """);

        Dictionary<string, double>[] actual = [BenchmarkFeatures.OfWindows(runs), BenchmarkFeatures.OfWhole(runs)];
        Assert.Equal([126, 47], actual.Select(features => features.Count));
        Assert.All(actual.Zip(expected), both => Assert.All(
            both.First, feature => Assert.Equal(both.Second[feature.Key], feature.Value, 1e-6)));
    }

    [Fact]
    public async Task Leaving_people_out_matches_the_same_pipeline_in_scikit_learn()
    {
        var random = new Random(4);
        var scores = Enumerable.Range(0, 12).Select(_ => (double)random.Next(25, 66)).ToArray();
        var people = Enumerable.Range(0, 16).Select(row => row % scores.Length).Order().ToArray();
        var rows = Array.ConvertAll(people, person =>
            Enumerable.Range(0, 6).Select(feature => scores[person] * (feature % 3) + 60 * random.NextDouble()).ToArray());
        var expected = await PythonOracle.AskAsync<double[]>("sklearn", new { rows, people, scores }, """
            from scipy import stats
            from sklearn.model_selection import PredefinedSplit, cross_val_predict
            from sklearn.preprocessing import RobustScaler
            from sklearn.svm import SVR
            x, who = np.array(given["rows"]), np.array(given["people"])
            y, answer = np.array(given["scores"])[who], []
            for person in range(12):
                rest = who != person
                r = abs(stats.spearmanr(np.c_[x[rest], y[rest]])[0])
                merit = lambda kept: r[kept, -1].sum() / np.sqrt(r[np.ix_(kept, kept)].sum())
                way = [list(range(6))]
                while len(way[-1]) > 1:
                    way.append(max(([f for f in way[-1] if f != out] for out in way[-1]), key=merit))
                kept = max(way, key=merit)
                scaled = RobustScaler().fit(x[rest][:, kept]).transform(x[:, kept])
                svr = lambda c: SVR(C=c, gamma=1 / len(kept), tol=1e-6)
                inner = lambda c: cross_val_predict(svr(c), scaled[rest], y[rest], cv=PredefinedSplit(who[rest] % 5))
                c = min([5, 10, 20, 50, 100], key=lambda c: ((inner(c) - y[rest]) ** 2).sum())
                answer += list(svr(c).fit(scaled[rest], y[rest]).predict(scaled[~rest]).clip(0, 66))
            """);

        var estimates = BenchmarkModel.LeaveEachPersonOut(
            [.. people.Select(person => new HeldOutEstimate(person, scores[person], 0, 0, []))],
            [.. rows.Select(row => row.Index().ToDictionary(feature => $"f{feature.Index}", feature => feature.Item))],
            default);

        Assert.Equal(expected, estimates.Select(each => each.Estimate), (a, b) => Math.Abs(a - b) < 0.05);
    }

    [Fact]
    public async Task Dunn_s_test_matches_its_published_formula_and_for_two_groups_SciPy_s_Kruskal_Wallis()
    {
        double[][] groups = [[1.5, 2, 2, 9], [2, 3], [0.5, 9, 9, 4, 11]];
        var expected = await PythonOracle.AskAsync<double[]>("scipy", groups, """
            from scipy import stats
            values = np.concatenate(given); ranks, n = stats.rankdata(values), len(values)
            ties = np.unique(values, return_counts=True)[1]
            variance = (n * (n + 1) / 12 - (ties ** 3 - ties).sum() / (12 * (n - 1))) * (1 / 4 + 1 / 5)
            z = (ranks[:4].mean() - ranks[6:].mean()) / np.sqrt(variance)
            answer = [2 * stats.norm.sf(abs(z)), stats.kruskal(given[0], given[2])[1]]
            """);

        Assert.Equal(expected[0], DunnTest.P(groups, 0, 2), 1e-9);
        Assert.Equal(expected[1], DunnTest.P([groups[0], groups[2]], 0, 1), 1e-9);
    }
}
