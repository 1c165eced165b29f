using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class EvaluateUseCommand
{
    public static Command Create() => new("use") { Hidden = true };
}
