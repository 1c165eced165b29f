using Gateway.Motion;
using Gateway.Sensors.Supervision;
using Gateway.Simulation.Devices;
using Gateway.Testing.Sensors;

namespace Gateway.Sensors.Tests.Live;

/// <summary>The real <see cref="LiveSensors"/> with short waits, on ptys and a private bus, and all that it logs.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private readonly TempDirectory _folder = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Task> _runs = [];
    private readonly List<IDisposable> _parts = [];
    private readonly MockBlueZ? _bluez;

    public Rig(MockBlueZ? bluez = null, Func<LinkSettings, LinkSettings>? adjust = null)
    {
        var settings = new LinkSettings
        {
            BusAddress = bluez?.Address ?? $"unix:path={_folder.PathOf("no-bus")}",
            Watch = TimeSpan.FromMilliseconds(100),
            CommandPause = TimeSpan.FromMilliseconds(10),
            Battery = TimeSpan.FromSeconds(1),
            QuickRetry = TimeSpan.FromMilliseconds(20),
            SlowRetry = TimeSpan.FromMilliseconds(300),
            Scan = TimeSpan.FromMilliseconds(500),
            AllFailing = TimeSpan.FromDays(1),
        };
        _bluez = bluez;
        Clock = new SteadyClock(Time);
        Live = new LiveSensors(Clock, Log, adjust?.Invoke(settings) ?? settings);
    }

    public SkippingTime Time { get; } = new();

    public SteadyClock Clock { get; }

    public LiveSensors Live { get; }

    public LogBook Log { get; } = [];

    public string PortPath => _folder.PathOf("ttyUSB0");

    public CancellationToken Stopping => _stop.Token;

    public Pty Plug(SimulatedDevice device, int? baudRate = null) => Keep(new Pty(PortPath)).Attach(device, baudRate);

    public T Move<T>(T device)
        where T : SimulatedDevice
    {
        Keep(new Playing(device));
        return device;
    }

    public Heard Read(string protocol, double? rateHz = null) =>
        Read(new SensorSetup(Site.WristLeft, protocol) { Serial = PortPath, RateHz = rateHz });

    public Heard Read(string protocol, MockSensor sensor, double? rateHz = null) =>
        Read(new SensorSetup((Site)_runs.Count, protocol) { Bluetooth = sensor.Address, RateHz = rateHz });

    public Heard Read(SensorSetup setup, Stream? stream = null)
    {
        var heard = new Heard(() => $"{string.Join('\n', Log)}\n{_bluez?.Evidence}");
        _runs.Add(Task.Run(() =>
            stream is null ? Live.RunAsync(setup, heard, Stopping) : Live.RunAsync(setup, stream, heard, Stopping)));
        return heard;
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await Task.WhenAll(_runs).WaitAsync(Eventually.Deadline);
    }

    public async ValueTask DisposeAsync()
    {
        const int UnexpectedFailure = 2105;
        await StopAsync();
        await Live.DisposeAsync();
        foreach (var part in _parts) part.Dispose();
        _folder.Dispose();
        _stop.Dispose();
        Assert.DoesNotContain(Log, entry => entry.Id == UnexpectedFailure);
    }

    private T Keep<T>(T part)
        where T : IDisposable
    {
        _parts.Add(part);
        return part;
    }

    /// <summary>Real time, which a test can make jump forward.</summary>
    internal sealed class SkippingTime : TimeProvider
    {
        private long _skipped;

        public void Skip(TimeSpan time) => Interlocked.Add(ref _skipped, (long)(time.TotalSeconds * TimestampFrequency));

        public override long GetTimestamp() => base.GetTimestamp() + Interlocked.Read(ref _skipped);
    }
}
