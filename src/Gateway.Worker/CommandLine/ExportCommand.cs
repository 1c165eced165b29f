using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class ExportCommand
{
    public static Command Create() => new("export") { Hidden = true };
}
