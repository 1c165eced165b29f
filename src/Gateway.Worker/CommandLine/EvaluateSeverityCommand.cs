using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class EvaluateSeverityCommand
{
    public static Command Create() => new("severity") { Hidden = true };
}
