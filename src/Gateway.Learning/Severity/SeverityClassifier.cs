namespace Gateway.Learning.Severity;

/// <summary>A feature with its z-score's mean and deviation, and the range that it had in training.</summary>
internal sealed record ScaledFeature(string Name, double Mean, double Deviation, double Least, double Most)
{
    public double Scale(double value) => (value - Mean) / Deviation;

    /// <summary>More than one deviation beyond anything seen in training.</summary>
    public bool IsOutOfRange(double value) => value < Least - Deviation || value > Most + Deviation;
}

/// <summary>One classifier, on the features that were selected for it.</summary>
/// <param name="Features">In the order that the machines take them.</param>
/// <param name="Machines">The classifier.</param>
/// <param name="Merit">Its macro F1 during selection. That flatters it, and only serves to break ties.</param>
internal sealed record SeverityVoter(ScaledFeature[] Features, OneAgainstOne Machines, double Merit);

/// <summary>Two classifiers for each of four kernels, which vote on a class. It can be stored as JSON.</summary>
internal sealed record SeverityClassifier(string[] Classes, SeverityVoter[] Voters)
{
    public IEnumerable<ScaledFeature> Features() =>
        Voters.SelectMany(voter => voter.Features).DistinctBy(feature => feature.Name);

    /// <summary>The index of the class, and its share of the votes; null if a feature is missing.</summary>
    public (int Label, double Agreement)? Classify(IReadOnlyDictionary<string, double> features)
    {
        if (Voters.Length == 0 || !Features().All(feature => features.ContainsKey(feature.Name))) return null;
        var winner = Voters
            .GroupBy(voter => voter.Machines.Classify([.. voter.Features.Select(used => used.Scale(features[used.Name]))]))
            .MaxBy(camp => (camp.Count(), camp.Sum(voter => voter.Merit)))!;
        return (winner.Key, winner.Count() / (double)Voters.Length);
    }

    public bool IsSound() => Classes is { Length: >= 2 and <= 3 } && Voters is { Length: > 0 } && Voters.All(voter =>
        voter is { Features.Length: > 0, Machines: not null }
        && voter.Features.All(feature => feature is { Name: not null, Deviation: > 0 })
        && voter.Machines.Fits(Classes.Length, voter.Features.Length));
}
