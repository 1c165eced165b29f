using Gateway.Delivery;
using Gateway.Pipeline.Commands;

namespace Gateway.Worker.Tests.Pages;

/// <summary>A gateway's real journal and publisher, with no sensors: the test makes the records.</summary>
internal sealed class LoneOutbox : IAsyncDisposable
{
    private readonly TempDirectory _folder = new();
    private readonly CancellationTokenSource _stop = new();
    private Task _running = Task.CompletedTask;

    public Outbox Outbox { get; private set; } = null!;

    public static async Task<LoneOutbox> StartAsync(Mosquitto broker)
    {
        var (home, commands) = (new LoneOutbox(), new CommandDispatcher());
        home.Outbox = await Outbox.OpenAsync(new("home-0042", "p-0042", home._folder.Path)
        {
            Settings = new() { Mqtt = new() { Url = new Uri(broker.Url) } },
            Commands = commands,
        });
        home._running = Task.WhenAll(home.Outbox.RunAsync(home._stop.Token), home.RunCommandsAsync(commands));
        return home;
    }

    public async ValueTask DisposeAsync()
    {
        await _stop.CancelAsync();
        await _running;
        await Outbox.DisposeAsync();
        _stop.Dispose();
        _folder.Dispose();
    }

    /// <summary>In a whole gateway, the measuring thread does this.</summary>
    private async Task RunCommandsAsync(CommandDispatcher commands)
    {
        while (!_stop.IsCancellationRequested)
        {
            commands.RunWaiting();
            await Task.Delay(20);
        }
    }
}
