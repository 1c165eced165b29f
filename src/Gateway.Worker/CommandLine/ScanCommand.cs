using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class ScanCommand
{
    public static Command Create() => new("scan") { Hidden = true };
}
