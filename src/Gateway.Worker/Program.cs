using Gateway.Worker.CommandLine;

namespace Gateway.Worker;

// Not top-level statements: with those, ASP.NET Core generates a public Program.
internal static class Program
{
    private static Task<int> Main(string[] args) => CommandTree.RunAsync(args, Console.Out, Console.Error);
}
