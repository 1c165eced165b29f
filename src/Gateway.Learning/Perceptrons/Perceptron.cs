namespace Gateway.Learning.Perceptrons;

/// <summary>Three layers: inputs, rectified hidden units, and one logistic output. It can be stored as JSON.</summary>
/// <param name="Hidden">For each hidden unit, a weight for each input and then its bias.</param>
/// <param name="Output">A weight for each hidden unit, and then the bias.</param>
internal sealed record Perceptron(double[][] Hidden, double[] Output)
{
    public const int MostHiddenUnits = 1024;

    /// <summary>Of the class <c>true</c>.</summary>
    public double Probability(ReadOnlySpan<double> row) => Probability(row, stackalloc double[Hidden.Length]);

    /// <summary>Also gives each hidden unit's activity, for training.</summary>
    public double Probability(ReadOnlySpan<double> row, Span<double> activities)
    {
        for (var unit = 0; unit < Hidden.Length; unit++)
            activities[unit] = Math.Max(0, Vectors.Dot(row, Hidden[unit]) + Hidden[unit][^1]);
        return 1 / (1 + Math.Exp(-Vectors.Dot(activities, Output) - Output[^1]));
    }

    /// <summary>For checks on load: the network is whole, and takes rows of this length.</summary>
    public bool Fits(int featureCount) =>
        Hidden is { Length: > 0 and <= MostHiddenUnits }
        && Hidden.All(unit => Vectors.AreFinite(unit, featureCount + 1))
        && Vectors.AreFinite(Output, Hidden.Length + 1);
}
