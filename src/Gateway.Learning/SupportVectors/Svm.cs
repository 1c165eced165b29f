namespace Gateway.Learning.SupportVectors;

/// <summary>The soft-margin support vector classifier of two classes.</summary>
internal static class Svm
{
    /// <param name="rows">Scaled features.</param>
    /// <param name="labels">If all are alike, the machine always answers with that class.</param>
    /// <param name="kernel">How alike two rows are.</param>
    /// <param name="cost">C, the price of a row on the wrong side of the margin.</param>
    /// <param name="balanced">Weighs each class by the inverse of its share, as <c>class_weight="balanced"</c> does.</param>
    public static KernelMachine Fit(double[][] rows, bool[] labels, Kernel kernel, double cost, bool balanced = false)
    {
        var positives = labels.Count(label => label);
        if (positives == 0 || positives == labels.Length) return new(kernel, [], [], positives == 0 ? -1 : 1);

        double Limit(bool label) =>
            balanced ? cost * labels.Length / (2.0 * (label ? positives : labels.Length - positives)) : cost;
        var variables = labels.Select((label, row) =>
            label ? new SmoVariable(row, 1, 0, Limit(label)) : new SmoVariable(row, -1, -Limit(label), 0));
        var (weights, intercept) = SmoSolver.Solve(new KernelRows(kernel, rows), [.. variables]);
        return KernelMachine.From(kernel, rows, weights, intercept);
    }
}
