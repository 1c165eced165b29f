using Gateway.Learning.Scaling;
using Gateway.Learning.SupportVectors;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.Severity;

/// <summary>Allen's (2020) recipe, from raw features to a classifier. It sees only the cases that it is given.</summary>
internal sealed class SeverityFit
{
    private const int SearchedFeatures = 5, RankedFeatures = 10, MostCandidates = 20, InnerFolds = 4;
    private const double MostCorrelation = 0.75, LeastPresence = 0.8;

    private readonly int _classes;
    private readonly int[] _labels, _folds;
    private readonly List<Column> _candidates = [];

    private SeverityFit(IEnumerable<SeverityCase> cases, string[] classes)
    {
        // One person's assessments are nearly copies of each other, so they make one row for each class that they were in.
        List<SeverityCase> rows =
        [
            .. cases.GroupBy(one => (one.Person, one.Class))
                .Select(same => same.First() with { Features = SeverityCase.Medians(same.Select(one => one.Features)) }),
        ];
        (_classes, _folds) = (classes.Length, SeverityCase.Deal(rows, InnerFolds));
        _labels = [.. rows.Select(row => Array.IndexOf(classes, row.Class))];

        // Of two features that say the same, the one that separates the classes better stays.
        foreach (var column in Columns(rows).OrderByDescending(Separation))
        {
            if (_candidates.Count == MostCandidates) break;
            if (_candidates.TrueForAll(kept => Math.Abs(Correlation.Pearson(kept.Scores, column.Scores)) <= MostCorrelation))
                _candidates.Add(column);
        }
    }

    /// <summary>With no feature that varies and that most cases have, the classifier has no voters and gives no answer.</summary>
    public static SeverityClassifier Fit(IEnumerable<SeverityCase> cases, string[] classes)
    {
        var fit = new SeverityFit(cases, classes);
        return new(classes, fit._candidates.Count == 0 ? [] : [.. Enum.GetValues<KernelKind>().SelectMany(fit.FitVoters)]);
    }

    private static IEnumerable<Column> Columns(List<SeverityCase> rows)
    {
        foreach (var name in rows.SelectMany(row => row.Features.Keys).Distinct().Order(StringComparer.Ordinal))
        {
            var values = rows.Where(row => row.Features.ContainsKey(name)).Select(row => row.Features[name]).ToArray();
            if (values.Length < LeastPresence * rows.Count || values.Min() == values.Max()) continue;

            var scaler = Scaler.Standard(Array.ConvertAll(values, value => new[] { value }));
            var feature = new ScaledFeature(name, scaler.Centres[0], scaler.Spreads[0], values.Min(), values.Max());
            yield return new(feature, [.. rows.Select(row => feature.Scale(row.Features.GetValueOrDefault(name, feature.Mean)))]);
        }
    }

    /// <summary>The variance of a z-score that lies between the classes.</summary>
    private double Separation(Column column) => column.Scores.Zip(_labels)
        .GroupBy(row => row.Second, row => row.First)
        .Sum(members => members.Count() * Math.Pow(members.Average(), 2));

    /// <summary>With few people a search finds features that fit by luck, so a second voter takes them by rank.</summary>
    private IEnumerable<SeverityVoter> FitVoters(KernelKind kind)
    {
        SeverityVoter Voter(int[] features) => new(
            [.. features.Select(index => _candidates[index].Feature)],
            FitMachines(features, kind, leftOutFold: -1),
            CrossValidate(features, kind));

        var (searched, _) = FloatingSelection.Select(_candidates.Count, SearchedFeatures, set => CrossValidate(set, kind));
        return [Voter(searched), Voter([.. Enumerable.Range(0, Math.Min(RankedFeatures, _candidates.Count))])];
    }

    private double CrossValidate(int[] features, KernelKind kind)
    {
        var confusion = new Confusion(_classes);
        foreach (var fold in Enumerable.Range(0, _labels.Length).GroupBy(row => _folds[row]))
        {
            var machines = FitMachines(features, kind, fold.Key);
            foreach (var row in fold) confusion.Add(_labels[row], machines.Classify(Row(row, features)));
        }

        return confusion.MacroF1;
    }

    private OneAgainstOne FitMachines(int[] features, KernelKind kind, int leftOutFold)
    {
        var training = Enumerable.Range(0, _labels.Length).Where(row => _folds[row] != leftOutFold).ToList();
        var (rows, labels) =
            Smote.Balance([.. training.Select(row => Row(row, features))], [.. training.Select(row => _labels[row])]);
        return OneAgainstOne.Fit(rows, labels, _classes, kind);
    }

    private double[] Row(int row, int[] features) => Array.ConvertAll(features, feature => _candidates[feature].Scores[row]);

    /// <summary>A feature's z-score in each row. The few rows that lack it get the mean.</summary>
    private sealed record Column(ScaledFeature Feature, double[] Scores);
}
