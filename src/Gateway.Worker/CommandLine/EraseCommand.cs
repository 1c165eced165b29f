using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class EraseCommand
{
    public static Command Create() => new("erase") { Hidden = true };
}
