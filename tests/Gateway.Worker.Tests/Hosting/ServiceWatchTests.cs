using Gateway.Worker.Hosting;
using Microsoft.Extensions.Hosting.Systemd;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Worker.Tests.Hosting;

public class ServiceWatchTests
{
    [Fact]
    public void The_watchdog_is_fed_only_while_every_part_makes_progress()
    {
        var (time, systemd, measured, journalled) = (new FakeTimeProvider(), new Listener(), 0L, 0L);
        var watch = new ServiceWatch(systemd, TimeSpan.FromSeconds(60), time, NullLogger.Instance)
        {
            Parts = [("Measuring", () => measured), ("The journal", () => journalled)],
            Status = () => "well",
        };
        int FedIn20Seconds(Action eachSecond)
        {
            systemd.Heard.Clear();
            for (var second = 0; second < 20; second++)
            {
                eachSecond();
                time.Advance(TimeSpan.FromSeconds(1));
                watch.Update();
            }

            return systemd.Heard.Count(message => message == "WATCHDOG=1");
        }

        Assert.Equal(20, FedIn20Seconds(() => (measured, journalled) = (measured + 1, journalled + 1)));
        Assert.Equal(10, FedIn20Seconds(() => journalled++));
        Assert.Equal(0, FedIn20Seconds(() => journalled++));
        Assert.Equal(20, FedIn20Seconds(() => (measured, journalled) = (measured + 1, journalled + 1)));
        Assert.Equal(10, FedIn20Seconds(() => measured++));
    }

    private sealed class Listener : ISystemdNotifier
    {
        public List<string> Heard { get; } = [];

        public bool IsEnabled => true;

        public void Notify(ServiceState state) => Heard.Add(state.ToString());
    }
}
