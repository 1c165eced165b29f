namespace Gateway.Benchmarks;

/// <summary>
/// A measurement too long or too large for BenchmarkDotNet. Every class that implements this can be run by name.
/// </summary>
internal interface IWholeRun
{
    string Name { get; }

    /// <summary>Measures and prints. It gets the arguments after its name.</summary>
    Task RunAsync(string[] args);
}
