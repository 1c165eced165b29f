namespace Gateway.Learning.Severity;

/// <summary>Judges the whole of <see cref="SeverityFit"/> on people whom it has not seen.</summary>
internal static class SeverityValidation
{
    /// <summary>Up to this many people are left out one by one; more are left out a tenth at a time.</summary>
    private const int MostSingly = 40, FoldsOfMany = 10;

    public static int People(this IEnumerable<SeverityCase> cases) => cases.DistinctBy(one => one.Person).Count();

    public static int FoldsFor(int people) => people <= MostSingly ? people : FoldsOfMany;

    /// <summary><paramref name="foldDone"/> is called once for each fold, one call at a time.</summary>
    public static Confusion LeavePeopleOut(
        IReadOnlyList<SeverityCase> cases, string[] classes, Action? foldDone = null, CancellationToken cancel = default)
    {
        var (confusion, folds) = (new Confusion(classes.Length), FoldsFor(cases.People()));
        var foldOf = SeverityCase.Deal(cases, folds);
        Parallel.For(0, folds, new() { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount }, fold =>
        {
            var classifier = SeverityFit.Fit(cases.Where((_, index) => foldOf[index] != fold), classes);
            lock (confusion)
            {
                foreach (var unseen in cases.Where((_, index) => foldOf[index] == fold))
                    confusion.Add(Array.IndexOf(classes, unseen.Class), classifier.Classify(unseen.Features)?.Label);
                foldDone?.Invoke();
            }
        });
        return confusion;
    }

    /// <summary>Gives each person another's class at random. A score above chance on these cases would show a leak.</summary>
    public static List<SeverityCase> Shuffled(IReadOnlyList<SeverityCase> cases, int seed)
    {
        var people = cases.DistinctBy(one => one.Person).ToArray();
        var classes = Array.ConvertAll(people, person => person.Class);
        new Random(seed).Shuffle(classes);
        var classOf = people.Zip(classes).ToDictionary(pair => pair.First.Person, pair => pair.Second);
        return [.. cases.Select(one => one with { Class = classOf[one.Person] })];
    }
}
