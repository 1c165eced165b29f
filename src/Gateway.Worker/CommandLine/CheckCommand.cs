using System.CommandLine;
using Gateway.Motion;
using Gateway.Worker.Checks;

namespace Gateway.Worker.CommandLine;

internal static class CheckCommand
{
    private const int LongestCaptureS = 600;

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
        var capture = new Option<string>("--capture")
        {
            Description = "Then record the sensors' raw traffic in a new file, and test their loss, axes and gyroscopes.",
            HelpName = "FILE",
        };
        var captureTime = new Option<int>("--capture-s") { Description = "How long to capture.", DefaultValueFactory = _ => 60 };
        var command =
            new Command("check", "Test the configuration, sensors, broker, clock and disk, and say how to mend each fault.")
        {
            config, wait, archive, capture, captureTime,
        };
        command.SetAction(async (parsed, cancel) =>
        {
            var (path, output) = (parsed.GetRequiredValue(config), parsed.InvocationConfiguration.Output);
            if (parsed.GetValue(captureTime) is not (>= 1 and <= LongestCaptureS and var captureS))
                throw new BadInputException($"{captureTime.Name} must be 1 to {LongestCaptureS} seconds.");
            var trial = new SensorTrial(
                TimeSpan.FromSeconds(parsed.GetValue(wait)), parsed.GetValue(capture), TimeSpan.FromSeconds(captureS));
            var check = new InstallationCheck(output, trial);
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
