using System.CommandLine;
using Gateway.Delivery.Storage;
using Gateway.Infrastructure.Configuration;
using Gateway.Motion;
using Gateway.Worker.Hosting;

namespace Gateway.Worker.CommandLine;

/// <summary>
/// How <c>export</c> and <c>erase</c> find a gateway's data. With neither option, it is the installed gateway's.
/// </summary>
internal sealed class DataDirectoryOptions
{
    public Option<string> Data { get; } = new("--data") { Description = "The gateway's data directory.", HelpName = "DIR" };

    public Option<string> Config { get; } = new("--config")
    {
        Description = $"Take it from a configuration. The default is {GatewaySettings.InstalledPath}.",
        HelpName = "FILE",
    };

    /// <summary>Reads only the one key, so that a fault elsewhere in the configuration keeps nobody from their records.</summary>
    public DataDirectory Find(ParseResult parsed)
    {
        var (data, config) = (parsed.GetValue(Data), parsed.GetValue(Config));
        if (data is not null && config is not null) throw new BadInputException("Give --data or --config, not both.");
        if (data is not null) return data.Length > 0 ? new(data) : throw new BadInputException("--data is empty. Name a folder.");

        config ??= File.Exists(GatewaySettings.InstalledPath)
            ? GatewaySettings.InstalledPath
            : throw new BadInputException(
                $"The user {Environment.UserName} sees no {GatewaySettings.InstalledPath}. Give --data or --config.");
        var configured = ConfigurationFile.Load(config, "Gateway")["Gateway:DataDirectory"];
        return new(string.IsNullOrWhiteSpace(configured)
            ? GatewaySettings.DefaultDataDirectory
            : Path.Combine(Path.GetDirectoryName(Path.GetFullPath(config))!, configured.Trim()));
    }
}
