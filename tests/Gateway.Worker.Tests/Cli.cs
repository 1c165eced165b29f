using Gateway.Worker.CommandLine;

namespace Gateway.Worker.Tests;

/// <summary>Runs a command in this process, and keeps what it printed.</summary>
internal sealed record Cli(int ExitCode, string Output, string Error)
{
    public static async Task<Cli> RunAsync(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        var exitCode = await CommandTree.RunAsync(arguments, output, error).WaitAsync(Eventually.Deadline);
        return new Cli(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>The same for a command that must succeed. Returns its output.</summary>
    public static async Task<string> SucceedsAsync(params string[] arguments)
    {
        var run = await RunAsync(arguments);
        Assert.True(run.ExitCode == 0, $"Exit {run.ExitCode}\n{run.Output}\n{run.Error}");
        return run.Output;
    }

    /// <summary>The same for bad input. Returns its message.</summary>
    public static async Task<string> RefusesAsync(params string[] arguments)
    {
        var run = await RunAsync(arguments);
        Assert.True(run.ExitCode == 2, $"Exit {run.ExitCode}\n{run.Output}\n{run.Error}");
        return run.Error;
    }
}
