using System.Text.Json;
using Xunit;

namespace Gateway.Testing;

/// <summary>Asks Debian's scientific Python for an answer that our own code did not produce.</summary>
internal static class PythonOracle
{
    /// <summary>
    /// Runs a script that finds <paramref name="input"/> in <c>given</c> and leaves its result in <c>answer</c>.
    /// </summary>
    /// <param name="module">The module without which the test is skipped.</param>
    /// <param name="input">
    /// Anything that serialises to JSON. NumPy is imported as <c>np</c>, and its arrays may be answered.
    /// </param>
    /// <param name="script">Python source.</param>
    public static async Task<T> AskAsync<T>(string module, object input, string script)
    {
        using var folder = new TempDirectory();
        var whole = $"""
            import json, sys, numpy as np
            given = json.load(open(sys.argv[1]))
            {script}
            with open(sys.argv[2], "w") as out:
                json.dump(answer, out, default=lambda array: array.tolist())
            """;
        var given = folder.Write("given.json", JsonSerializer.Serialize(input));
        using var python = new ChildProcess(
            Needs.Python(module),
            [folder.Write("ask.py", whole), given, folder.PathOf("answer.json")],
            new Dictionary<string, string> { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" });
        Assert.True(await python.ExitAsync() == 0, python.Output);
        return JsonSerializer.Deserialize<T>(await File.ReadAllTextAsync(folder.PathOf("answer.json")))!;
    }
}
