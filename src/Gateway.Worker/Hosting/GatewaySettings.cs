using Gateway.Delivery;
using Gateway.Infrastructure.Configuration;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Patient;
using Gateway.Pipeline;
using Microsoft.Extensions.Logging;

namespace Gateway.Worker.Hosting;

/// <summary>The whole configuration of one gateway.</summary>
internal sealed record GatewaySettings
{
    public const string InstalledPath = "/etc/rehab-gateway/gateway.json";
    public const string DefaultDataDirectory = "/var/lib/rehab-gateway";

    public static readonly string[] Sections =
        ["Gateway", "Patient", "Sensors", "Orientation", "ArmUse", "Assessments", "Mqtt", "Storage", "Web", "Logging"];

    public required string Id { get; init; }
    public required string DataDirectory { get; init; }
    public bool RecordRaw { get; init; }
    public required PatientSettings Patient { get; init; }
    public required IReadOnlyList<SensorSettings> Sensors { get; init; }
    public MeasureSettings Measures { get; init; } = new();
    public DeliverySettings Delivery { get; init; } = new();
    public WebSettings Web { get; init; } = new();

    /// <summary>By the start of a category's name, or <c>Default</c>.</summary>
    public IReadOnlyDictionary<string, LogLevel> LogLevels { get; init; } = new Dictionary<string, LogLevel>();

    /// <summary>Throws with every fault in the file.</summary>
    public static GatewaySettings Load(string path) =>
        SettingsSection.ReadAll(ConfigurationFile.Load(path, Sections), path, Read);

    private static GatewaySettings Read(SettingsSection root)
    {
        // For editors that look a schema up; it means nothing to the gateway.
        if (root.Has("$schema")) root.Text("$schema");

        var gateway = root.Section("Gateway");
        if (!gateway.Has("Id")) gateway.Fault("Id", $"is missing. Name this gateway, such as \"home-0042\": {Ids.Rule}.");
        var levels = root.Section("Logging").Section("LogLevel");
        return new GatewaySettings
        {
            Id = gateway.Id("Id") ?? "",
            DataDirectory = gateway.FullPath("DataDirectory") ?? DefaultDataDirectory,
            RecordRaw = gateway.Switch("RecordRaw") ?? false,
            Patient = PatientSettings.Read(root.Section("Patient")),
            Sensors = SensorSettings.ReadAll(root),
            Measures = MeasureSettings.Read(root),
            Delivery = DeliverySettings.Read(root),
            Web = WebSettings.Read(root.Section("Web")),
            LogLevels = levels.Keys.ToDictionary(
                category => category,
                category =>
                    levels.Choice(category, Enum.GetValues<LogLevel>(), level => level.ToString()) ?? LogLevel.Information),
        };
    }
}
