using System.CommandLine;
using Gateway.Delivery.Clock;
using Gateway.Motion;
using Gateway.Worker.Hosting;
using Gateway.Worker.Hosting.Late;

namespace Gateway.Worker.CommandLine;

internal static class ImportCommand
{
    public static Command Create()
    {
        var config = RunCommand.ConfigOption();
        var sensors = new Option<string[]>("--sensor")
        {
            Description = "A site and its dated recording. Repeat it for more sites or more files.",
            HelpName = "SITE=FILE",
            AllowMultipleArgumentsPerToken = true,
        };
        var drive = new Option<string>("--drive")
        {
            Description = "A logger's mounted drive, in place of --sensor. What is new on a configured Logger is imported.",
            HelpName = "DIR",
        };
        var command = new Command(
            "import", "Hand dated recordings to a gateway, running or stopped, to fill what it did not measure.")
        {
            config, sensors, drive,
        };
        command.SetAction((parsed, cancel) =>
        {
            var (files, folder) = (parsed.SitePairs(sensors), parsed.GetValue(drive));
            if (files.Count > 0 == folder is not null)
                throw new BadInputException("Give either --sensor SITE=FILE or --drive DIR.");
            var settings = GatewaySettings.Load(parsed.GetRequiredValue(config));
            var isClockSure = settings.Delivery.Storage.TrustClock || SystemClock.IsSynchronised();
            var run = new ImportRun(settings, new(DateTime.UtcNow, !isClockSure), parsed.InvocationConfiguration, cancel);
            if (folder is null) run.ImportFiles(files);
            else run.ImportDrive(folder);
            return Task.CompletedTask;
        });
        return command;
    }
}
