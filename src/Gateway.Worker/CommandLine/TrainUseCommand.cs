using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class TrainUseCommand
{
    public static Command Create() => new("use") { Hidden = true };
}
