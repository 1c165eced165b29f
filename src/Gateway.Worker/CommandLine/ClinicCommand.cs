using System.CommandLine;

namespace Gateway.Worker.CommandLine;

// Not built yet.
internal static class ClinicCommand
{
    public static Command Create() => new("clinic") { Hidden = true };
}
