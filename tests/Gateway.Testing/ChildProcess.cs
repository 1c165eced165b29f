using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace Gateway.Testing;

/// <summary>A program that a test started, with its output collected. Disposal kills it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int Sigterm = 15;

    private readonly Process _process;
    private readonly StringBuilder _output = new();

    public ChildProcess(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>()) start.Environment[name] = value;
        _process = Process.Start(start)!;

        // Reads of a pipe block, and on the thread pool a few children would starve the tests.
        Task Collect(StreamReader reader) => Task.Factory.StartNew(
            () =>
            {
                while (reader.ReadLine() is { } line)
                    lock (_output) _output.AppendLine(line);
            },
            TaskCreationOptions.LongRunning);
        OutputEnded = Task.WhenAll(Collect(_process.StandardOutput), Collect(_process.StandardError));
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public StreamWriter Input => _process.StandardInput;

    /// <summary>Standard output and standard error so far.</summary>
    public string Output
    {
        get
        {
            lock (_output) return _output.ToString();
        }
    }

    private Task OutputEnded { get; }

    /// <summary>Starts the <c>rehab-gateway</c> that was built beside the tests, or the one that <c>EXE</c> names.</summary>
    public static ChildProcess Gateway(IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null) =>
        Environment.GetEnvironmentVariable("EXE") is { Length: > 0 } program
            ? new(program, arguments, environment)
            : new("dotnet", [Path.Combine(AppContext.BaseDirectory, "rehab-gateway.dll"), .. arguments], environment);

    public Task WaitForOutputAsync(string text) =>
        Eventually.True(() => Output.Contains(text, StringComparison.Ordinal), $"'{text}' in the output", () => Output);

    /// <summary>Waits for the end, and returns the exit code.</summary>
    public async Task<int> ExitAsync()
    {
        await Task.WhenAll(_process.WaitForExitAsync(), OutputEnded).WaitAsync(Eventually.Deadline);
        return _process.ExitCode;
    }

    /// <summary>Asks it to stop as systemd would, and returns the exit code.</summary>
    public Task<int> StopAsync()
    {
        if (!HasExited) _ = Signal(Id, Sigterm);
        return ExitAsync();
    }

    /// <summary>The same as <c>kill -9</c>.</summary>
    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        _process.Dispose();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int processId, int signal);
}
