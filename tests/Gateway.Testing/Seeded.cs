using CsCheck;

namespace Gateway.Testing;

internal static class Seeded
{
    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForEach<T>(this Gen<T> cases, int count, Action<T> check)
    {
        var random = new PCG(1, 2026);
        for (var index = 0; index < count; index++) check(cases.Generate(random, null, out _));
    }
}
