using System.Text.Json.Serialization;
namespace Gateway.Learning.SupportVectors;

[JsonConverter(typeof(JsonStringEnumConverter<KernelKind>))]
internal enum KernelKind
{
    /// <summary>a·b</summary>
    Linear,

    /// <summary>(γ a·b + offset)^degree</summary>
    Polynomial,

    /// <summary>exp(−γ |a − b|²)</summary>
    Rbf,

    /// <summary>tanh(γ a·b + offset)</summary>
    Sigmoid,
}

/// <summary>
/// How alike two rows are. The settings mean what scikit-learn's <c>gamma</c>, <c>degree</c> and <c>coef0</c> do.
/// </summary>
internal sealed record Kernel(KernelKind Kind, double Gamma, int Degree = 3, double Offset = 0)
{
    public double Between(ReadOnlySpan<double> a, ReadOnlySpan<double> b) => Kind switch
    {
        KernelKind.Linear => Vectors.Dot(a, b),
        KernelKind.Polynomial => Math.Pow(Gamma * Vectors.Dot(a, b) + Offset, Degree),
        KernelKind.Rbf => Math.Exp(-Gamma * Vectors.SquaredDistance(a, b)),
        _ => Math.Tanh(Gamma * Vectors.Dot(a, b) + Offset),
    };
}
