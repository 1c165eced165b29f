using Xunit;

namespace Gateway.Testing;

/// <summary>Skips a test whose data or tool is absent, saying which. In CI nothing may be absent, so there it fails.</summary>
internal static class Needs
{
    public static void That(bool isThere, string what)
    {
        if (isThere) return;
        if (Environment.GetEnvironmentVariable("CI") is { Length: > 0 }) Assert.Fail($"CI needs {what}.");
        Assert.Skip($"Needs {what}.");
    }

    /// <summary>The full path of an installed program.</summary>
    public static string Program(string name)
    {
        var path = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':')
            .Select(directory => Path.Combine(directory, name))
            .FirstOrDefault(File.Exists);
        That(path is not null, $"the program {name}, which tests/run installs");
        return path!;
    }

    /// <summary>The full path of an installed library, given its path below the folder of this architecture.</summary>
    public static string Library(string name)
    {
        var path = Directory.GetDirectories("/usr/lib").Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        That(path is not null, $"the library {name}, which tests/run installs");
        return path!;
    }

    /// <summary>The path of the system's Python, given that it has a module from a Debian package.</summary>
    public static string Python(string module)
    {
        var path = "/usr/lib/python3/dist-packages/" + module;
        That(Directory.Exists(path) || File.Exists(path + ".py"), $"the Python module {module}, which tests/run installs");
        return "/usr/bin/python3";
    }
}
