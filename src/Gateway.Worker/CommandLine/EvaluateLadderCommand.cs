using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class EvaluateLadderCommand
{
    public static Command Create() => new("ladder") { Hidden = true };
}
