using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class SimulateCommand
{
    public static Command Create() => new("simulate") { Hidden = true };
}
