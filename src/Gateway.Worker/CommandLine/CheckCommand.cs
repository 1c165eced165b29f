using System.CommandLine;
using Gateway.Worker.Checks;

namespace Gateway.Worker.CommandLine;

internal static class CheckCommand
{
    public static Command Create()
    {
        var config = RunCommand.ConfigOption();
        var wait = new Option<ushort>("--wait-s")
        {
            Description = "How long to wait for a sensor to stream.",
            DefaultValueFactory = _ => 40,
        };
        var archive = new Option<string>("--support-archive")
        {
            Description = "Also write a zip for support, with no secrets and no patient data.",
            HelpName = "FILE",
        };
        var command =
            new Command("check", "Test the configuration, sensors, broker, clock and disk, and say how to mend each fault.")
        {
            config, wait, archive,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var (path, output) = (parsed.GetRequiredValue(config), parsed.InvocationConfiguration.Output);
            var check = new InstallationCheck(output, TimeSpan.FromSeconds(parsed.GetValue(wait)));
            await check.RunAsync(path, cancel);
            if (parsed.GetValue(archive) is { } archivePath)
            {
                await SupportArchive.WriteAsync(archivePath, path, check.Report, cancel);
                await output.WriteLineAsync($"Support archive: {archivePath}");
            }

            if (check.IsConfigurationBad) return CommandTree.BadInput;
            return check.Failures > 0 ? CommandTree.Failure : CommandTree.Success;
        });
        return command;
    }
}
