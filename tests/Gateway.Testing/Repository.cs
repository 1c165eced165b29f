namespace Gateway.Testing;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);

    private static string FindRoot(string? directory) =>
        directory is null ? throw new InvalidOperationException("Gateway.sln is in no folder above the tests.")
        : File.Exists(Path.Combine(directory, "Gateway.sln")) ? directory
        : FindRoot(Path.GetDirectoryName(directory));
}
