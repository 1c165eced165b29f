using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class EvaluateReliabilityCommand
{
    public static Command Create() => new("reliability") { Hidden = true };
}
