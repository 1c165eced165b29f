using Gateway.Infrastructure.Configuration;
using Gateway.Infrastructure.Mqtt;

namespace Gateway.Delivery;

/// <summary>The sections that say where results go and how long they are kept.</summary>
internal sealed record DeliverySettings
{
    public MqttSettings Mqtt { get; init; } = new();
    public StorageSettings Storage { get; init; } = new();

    public static DeliverySettings Read(SettingsSection root) => new()
    {
        Mqtt = MqttSettings.Read(root.Section("Mqtt")),
        Storage = StorageSettings.Read(root.Section("Storage")),
    };
}
