using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class TrainReferenceCommand
{
    public static Command Create() => new("reference") { Hidden = true };
}
