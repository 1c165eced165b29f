using Gateway.Messages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging;

namespace Gateway.Worker.Hosting;

/// <summary>The Generic Host around a gateway, for <c>run</c>.</summary>
internal static class GatewayHost
{
    public static async Task RunAsync(GatewaySettings settings, CancellationToken stop)
    {
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        builder.Logging.AddGatewayConsole(settings.LogLevels);
        builder.Services.Configure<ConsoleLifetimeOptions>(options => options.SuppressStatusMessages = true);
        builder.Services.AddSingleton(settings).AddSingleton<GatewayService>();
        builder.Services.AddHostedService(services => services.GetRequiredService<GatewayService>());

        // Its faults reach the user through the exit code and one message, not as a stack trace in the log as well.
        builder.Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);

        using var host = builder.Build();
        await host.StartAsync(CancellationToken.None);
        await host.WaitForShutdownAsync(stop);
        await host.Services.GetRequiredService<GatewayService>().ExecuteTask!;
    }

    private sealed class GatewayService(GatewaySettings settings, ILoggerFactory logs) : BackgroundService
    {
        private readonly ILogger _log = logs.CreateLogger(HostLog.Category);

        protected override async Task ExecuteAsync(CancellationToken stoppingToken)
        {
            if (settings.Measures.Assessments.Tasks.Warning is { } warning) _log.TaskLettersInDoubt(warning);
            while (await RunOnceAsync(stoppingToken)) _log.StartingAfresh();
            _log.Stopped(settings.Id);
        }

        /// <summary>
        /// True if it began without its past and can have it now. Every measure reads the past when it is made, so making them
        /// all anew is the one way that none is forgotten.
        /// </summary>
        private async Task<bool> RunOnceAsync(CancellationToken stop)
        {
            await using var gateway = await HomeGateway.OpenAsync(settings, logs);
            using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
            var running = gateway.RunAsync(ending.Token);
            var topics = Topics.For(settings.Id, "#");
            _log.Started(settings.Id, gateway.Outbox.BrokerUrl, topics);
            var watch = new ServiceWatch(new SystemdNotifier(), ServiceWatch.WatchdogTimeout(), TimeProvider.System, _log)
            {
                Parts = [("Measuring", () => gateway.Pipeline.Progress), ("The journal", () => gateway.Outbox.Progress)],
                Status = () => StatusLine(gateway),
            };
            var history = HistoryReturnsAsync(gateway, running);
            await watch.RunAsync(history, stop);
            var startsAgain = await history;
            await ending.CancelAsync();
            await running;
            return startsAgain && !stop.IsCancellationRequested;
        }

        /// <summary>False if the gateway ends first.</summary>
        private static async Task<bool> HistoryReturnsAsync(HomeGateway gateway, Task running)
        {
            while (await Task.WhenAny(running, Task.Delay(TimeSpan.FromSeconds(1))) != running)
            {
                if (gateway.Outbox.IsHistoryBack) return true;
            }

            return false;
        }

        private static string StatusLine(HomeGateway gateway) => string.Join("; ",
        [
            .. gateway.Pipeline.Sensors.Statuses.Select(sensor =>
                $"{sensor.Site} {sensor.State}{(sensor.BatteryPercent is { } percent ? $" ({percent} %)" : "")}"),
            gateway.Outbox.IsConnected ? "broker connected" : "broker not connected",
            gateway.Outbox.Delivery.ToString(),
        ]);
    }
}
