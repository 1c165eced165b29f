namespace Gateway.Learning.SupportVectors;

/// <summary>A fitted SVM or SVR: a weighted sum of likenesses to its support vectors. It can be stored as JSON.</summary>
internal sealed record KernelMachine(Kernel Kernel, double[][] SupportVectors, double[] Weights, double Intercept)
{
    /// <summary>An SVR's estimate, or an SVM's decision value, which is above zero for the class <c>true</c>.</summary>
    public double Evaluate(ReadOnlySpan<double> row)
    {
        var sum = Intercept;
        for (var i = 0; i < Weights.Length; i++) sum += Weights[i] * Kernel.Between(SupportVectors[i], row);
        return sum;
    }

    /// <summary>For checks on load: the machine is whole, and takes rows of this length.</summary>
    public bool Fits(int featureCount) =>
        Kernel is { Gamma: >= 0, Degree: >= 0 }
        && Enum.IsDefined(Kernel.Kind)
        && double.IsFinite(Intercept + Kernel.Gamma + Kernel.Offset)
        && SupportVectors is not null
        && SupportVectors.All(vector => Vectors.AreFinite(vector, featureCount))
        && Vectors.AreFinite(Weights, SupportVectors.Length);

    /// <summary>Keeps only the rows that have a weight.</summary>
    public static KernelMachine From(Kernel kernel, double[][] rows, double[] weights, double intercept) =>
        new(kernel, [.. rows.Where((_, i) => weights[i] != 0)], [.. weights.Where(weight => weight != 0)], intercept);
}
