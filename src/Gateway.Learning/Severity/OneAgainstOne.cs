using Gateway.Learning.SupportVectors;

namespace Gateway.Learning.Severity;

/// <summary>An SVM for each pair of classes, which vote. It can be stored as JSON.</summary>
/// <param name="Classes">Labels count from zero.</param>
/// <param name="Machines">For the pairs (0, 1), (0, 2), (1, 2) and so on; each is positive for its first class.</param>
internal sealed record OneAgainstOne(int Classes, KernelMachine[] Machines)
{
    /// <summary>With scikit-learn's default cost, and γ as one over the number of features.</summary>
    public static OneAgainstOne Fit(double[][] rows, int[] labels, int classes, KernelKind kind)
    {
        var kernel = new Kernel(kind, Gamma: 1.0 / rows[0].Length);
        KernelMachine FitPair((int First, int Second) pair)
        {
            var members = Enumerable.Range(0, rows.Length)
                .Where(row => labels[row] == pair.First || labels[row] == pair.Second).ToList();
            return Svm.Fit(
                [.. members.Select(row => rows[row])], [.. members.Select(row => labels[row] == pair.First)], kernel, cost: 1);
        }

        return new(classes, [.. Pairs(classes).Select(FitPair)]);
    }

    /// <summary>A tie goes to the class with the larger sum of decision values.</summary>
    public int Classify(double[] row)
    {
        var support = new (int Votes, double Margin)[Classes];
        foreach (var ((first, second), machine) in Pairs(Classes).Zip(Machines))
        {
            var decision = machine.Evaluate(row);
            support[decision > 0 ? first : second].Votes++;
            support[first].Margin += decision;
            support[second].Margin -= decision;
        }

        return support.Index().MaxBy(candidate => candidate.Item).Index;
    }

    public bool Fits(int classes, int featureCount) =>
        Classes == classes && Machines?.Length == Pairs(classes).Count()
            && Machines.All(machine => machine?.Fits(featureCount) == true);

    private static IEnumerable<(int First, int Second)> Pairs(int classes) =>
        from second in Enumerable.Range(0, classes) from first in Enumerable.Range(0, second) select (first, second);
}
