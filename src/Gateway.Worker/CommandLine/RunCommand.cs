using System.CommandLine;
using Gateway.Worker.Hosting;

namespace Gateway.Worker.CommandLine;

internal static class RunCommand
{
    public static Command Create()
    {
        var config = ConfigOption();
        var command = new Command("run", "Read the configured sensors and publish their measures, until stopped.") { config };
        command.SetAction((parsed, stop) => GatewayHost.RunAsync(GatewaySettings.Load(parsed.GetRequiredValue(config)), stop));
        return command;
    }

    public static Option<string> ConfigOption() => new("--config")
    {
        Description = "The gateway's configuration.",
        HelpName = "FILE",
        DefaultValueFactory = _ => GatewaySettings.InstalledPath,
    };
}
