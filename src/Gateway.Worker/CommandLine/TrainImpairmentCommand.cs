using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class TrainImpairmentCommand
{
    public static Command Create() => new("impairment") { Hidden = true };
}
