using Gateway.Clinic;
using Gateway.Infrastructure.Mqtt;
using Gateway.Messages;
using Gateway.Web;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Worker.Tests.Pages;

internal static class Clinics
{
    /// <summary>Returns once it has subscribed.</summary>
    public static async Task<ClinicServer> StartAsync(
        TempDirectory folder, Mosquitto broker, ReliabilityReport? reliability = null)
    {
        var settings = new ClinicSettings(folder.Path, WebListener.Loopback(0), MqttSettings.Loopback(broker.Port))
        {
            Reliability = reliability,
        };
        var clinic =
            await ClinicServer.StartAsync(settings, NullLoggerFactory.Instance, TimeProvider.System, CancellationToken.None);
        await Eventually.True(() => clinic.Subscriber.Trouble is null, "the clinic's subscriptions", () => broker.Log);
        return clinic;
    }
}
