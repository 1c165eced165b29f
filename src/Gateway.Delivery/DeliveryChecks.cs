using System.Net.Sockets;
using Gateway.Delivery.Clock;
using Gateway.Delivery.Mqtt;
using Gateway.Delivery.Storage;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using MQTTnet;
using MQTTnet.Protocol;

namespace Gateway.Delivery;

/// <summary>What one check found and, if it is not well, what to do.</summary>
internal sealed record Finding(bool Ok, string Text, string? Fix = null);

/// <summary>The broker, clock and disk, for <c>check</c>. They are safe beside a running gateway.</summary>
internal static class DeliveryChecks
{
    public static async Task<Finding> BrokerAsync(MqttSettings settings, string gatewayId, CancellationToken cancel)
    {
        if (settings.Url is not { } url) return EmbeddedPort(settings);

        // A broker that names sessions after users hands this the gateway's own. It must leave it, and its commands, as they are.
        var options = new MqttClientOptions
        {
            ClientId = $"rehab-gateway-check:{gatewayId}",
            CleanSession = false,
            SessionExpiryInterval = uint.MaxValue,
        };
        using var connection = new BrokerConnection(settings);
        connection.OnMessage(command => command.AutoAcknowledge = false);
        try
        {
            await connection.OpenAsync(url, options, cancel);
            var topic = Topics.For(gatewayId, "live/check");
            var result =
                await connection.PublishAsync(topic, [.. "{}"u8], MqttQualityOfServiceLevel.AtLeastOnce, retain: false, cancel);
            await connection.CloseAsync(cancel);
            return result.IsSuccess
                ? new(true, $"{url} accepts this gateway{(settings.UsesTls ? ", over TLS" : "")}")
                : new(false, $"{url} refuses {topic} ({result.ReasonCode})",
                    "Make the gateway's user name the same as Gateway:Id, or correct the broker's access rules.");
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            var cause = LinkException.From(fault, settings.UsesTls);
            return new(false, $"{url}: {cause.Message}", cause.Fix);
        }
    }

    public static Finding Clock(StorageSettings settings)
    {
        var now = $"{DateTime.UtcNow:yyyy-MM-dd HH:mm:ss} UTC";
        return SystemClock.IsSynchronised() ? new(true, $"{now}, confirmed by a time server")
            : settings.TrustClock ? new(true, $"{now}, trusted because of Storage:TrustClock")
            : new(false, $"{now}, not confirmed by a time server, so records will be marked timeUnsure",
                "Run 'timedatectl set-ntp true' and check the network. With a battery-backed clock, set Storage:TrustClock.");
    }

    public static Finding Disk(string dataDirectory, StorageSettings settings)
    {
        var existing = Path.GetFullPath(dataDirectory);
        while (!Directory.Exists(existing)) existing = Path.GetDirectoryName(existing)!;
        try
        {
            File.Create(Path.Combine(existing, $".check-{Guid.NewGuid():N}"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception fault) when (fault.IsStorageFault())
        {
            return new(false, $"the user {Environment.UserName} cannot write to {existing}: {fault.Message}",
                "Run this as the gateway's user, give that user the folder, or change Gateway:DataDirectory.");
        }

        var freeBytes = new DataDirectory(existing).FreeBytes;
        var text = $"{freeBytes / StorageSettings.BytesPerMegabyte} MB free under {dataDirectory}";
        return freeBytes < settings.LeastFreeBytes
            ? new(false, $"only {text}", "Free some space, or lower Storage:MaxMegabytes.")
            : new(true, text);
    }

    private static Finding EmbeddedPort(MqttSettings settings)
    {
        try
        {
            using var listener = new TcpListener(settings.Listen);
            listener.Start();
            return new(true, $"the embedded broker can listen on {settings.Listen}");
        }
        catch (SocketException fault)
        {
            return new(false, $"the embedded broker cannot listen on {settings.Listen}",
                $"If this gateway is running, that is why. {EmbeddedBroker.CannotListen(settings.Listen, fault).Message}");
        }
    }
}
