namespace Gateway.Learning.Impairment;

/// <summary>Everything that is fitted to a group of people, and the shapes that it was fitted with.</summary>
internal sealed record ImpairmentFit(ShapePool Pool, double Epsilon, ScoreRegression Regression);

/// <summary>
/// The estimate for one assessment by a model that never saw its person, and the mean of the other people's scores.
/// </summary>
internal sealed record HeldOutEstimate(
    int Person, double FuglMeyer, double Estimate, double MeanOfOthers, ChosenFeature[] Features);

/// <summary>
/// Oubre's pipeline on one cohort. Clustering, selection, scaling and regression are all fitted anew in each fold.
/// </summary>
internal sealed class ImpairmentTraining
{
    private readonly IReadOnlyList<ScoredAssessment> _assessments;
    private readonly ShapePool _pool;
    private readonly ShapeReach[][] _reaches;
    private readonly Action<string, int, int> _progress;

    /// <param name="assessments">Of at least three people.</param>
    /// <param name="progress">Told what is being done, how many are done and how many there are; one call at a time.</param>
    /// <param name="cancel">Stops the work.</param>
    public ImpairmentTraining(
        IReadOnlyList<ScoredAssessment> assessments, Action<string, int, int> progress, CancellationToken cancel)
    {
        (_assessments, _progress, _pool) = (assessments, progress, ShapePool.Sample(assessments));
        _reaches = ForEach(
            "Comparing shapes",
            assessments.Count,
            index => _pool.Reaches(assessments[index].Elements.Shapes, assessments[index].Person),
            cancel);
    }

    public ImpairmentFit FitEveryone() => Fit(ShapePool.Nobody).Fit;

    public HeldOutEstimate[] LeaveEachPersonOut(CancellationToken cancel) =>
        [.. ForEach("Leaving each person out", _assessments.Max(each => each.Person) + 1, LeaveOut, cancel)
            .SelectMany(fold => fold)];

    private HeldOutEstimate[] LeaveOut(int person)
    {
        var (fit, features) = Fit(person);
        var meanOfOthers = _assessments.Where(each => each.Person != person)
            .GroupBy(each => each.Person, each => each.FuglMeyer)
            .Average(scores => scores.Average());
        return
        [
            .. from each in _assessments.Zip(features)
               where each.First.Person == person
               select new HeldOutEstimate(
                   person, each.First.FuglMeyer, fit.Regression.Estimate(each.Second), meanOfOthers, fit.Regression.Features),
        ];
    }

    /// <summary>Also gives every assessment's features, the held-out person's included, under this fit's clustering.</summary>
    private (ImpairmentFit Fit, double[][] Features) Fit(int withoutPerson)
    {
        var pool = _pool.Without(withoutPerson);
        var epsilon = HomogeneousSet.Find(pool.Shapes).Epsilon;
        var features = _assessments
            .Zip(_reaches, (each, reaches) =>
                each.Elements.Features(Array.ConvertAll(reaches, reach => reach.IsWithin(epsilon, withoutPerson))))
            .ToArray();
        var training = Enumerable.Range(0, features.Length).Where(index => _assessments[index].Person != withoutPerson).ToArray();
        var regression = ScoreRegression.Fit(
            ElementSet.FeatureNames,
            Array.ConvertAll(training, index => features[index]),
            Array.ConvertAll(training, index => _assessments[index].FuglMeyer),
            Array.ConvertAll(training, index => _assessments[index].Person));
        return (new(pool, epsilon, regression), features);
    }

    private T[] ForEach<T>(string what, int count, Func<int, T> work, CancellationToken cancel)
    {
        var (results, done) = (new T[count], 0);
        var onEveryCore = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount, CancellationToken = cancel };
        Parallel.For(0, count, onEveryCore, index =>
        {
            results[index] = work(index);
            lock (results) _progress(what, ++done, count);
        });
        return results;
    }
}
