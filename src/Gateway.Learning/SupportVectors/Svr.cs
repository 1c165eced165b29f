namespace Gateway.Learning.SupportVectors;

/// <summary>Support vector regression with an ε-insensitive loss.</summary>
internal static class Svr
{
    /// <param name="rows">Scaled features.</param>
    /// <param name="targets">One for each row.</param>
    /// <param name="kernel">How alike two rows are.</param>
    /// <param name="cost">C, the price of each unit of error beyond <paramref name="epsilon"/>.</param>
    /// <param name="epsilon">The error that costs nothing, in the targets' unit.</param>
    public static KernelMachine Fit(double[][] rows, double[] targets, Kernel kernel, double cost, double epsilon = 0.1)
    {
        // Each row has one variable that pulls the estimate up to the tube around its target, and one that pulls it down.
        var up = targets.Select((target, row) => new SmoVariable(row, target - epsilon, 0, cost));
        var down = targets.Select((target, row) => new SmoVariable(row, target + epsilon, -cost, 0));
        var (pulls, intercept) = SmoSolver.Solve(new KernelRows(kernel, rows), [.. up, .. down]);
        return KernelMachine.From(kernel, rows, [.. rows.Select((_, row) => pulls[row] + pulls[rows.Length + row])], intercept);
    }
}
