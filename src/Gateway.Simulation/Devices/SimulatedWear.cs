using Gateway.Motion;
using Gateway.Sensors;
using Gateway.Sensors.Supervision;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Simulation.Devices;

/// <summary>
/// A logging sensor that is worn for hours or days, with the real supervisor and driver attending to it, in a time of its own
/// that passes as fast as they can work. Change things between calls of <see cref="RunUntilAsync"/>.
/// </summary>
/// <param name="setup">With <see cref="SensorSetup.Log"/> and a Bluetooth address.</param>
/// <param name="device">The sensor.</param>
/// <param name="samples">Its true movement, timed from 0.</param>
/// <param name="start">The UTC of time 0.</param>
internal sealed class SimulatedWear(
    SensorSetup setup, SimulatedLogger device, IEnumerable<ImuSample> samples, DateTimeOffset start) : IAsyncDisposable
{
    private readonly IEnumerator<ImuSample> _samples = samples.GetEnumerator();
    private readonly SteppedTime _time = new(start);
    private CancellationTokenSource _kill = new();
    private Task _gateway = Task.CompletedTask;
    private bool _hasSampleWaiting;

    /// <summary>Fewer looks and retries than in real life, since nobody is waiting.</summary>
    public LinkSettings Settings { get; init; } = new()
    {
        Watch = TimeSpan.FromSeconds(5),
        Battery = TimeSpan.FromSeconds(60),
        QuickTries = 4,
        SlowRetry = TimeSpan.FromSeconds(60),
    };

    public ILoggerFactory Logs { get; init; } = NullLoggerFactory.Instance;

    public SimulatedRadio Radio { get; } = new(device);

    public double NowS => _time.NowS;

    public bool IsGatewayRunning => !_gateway.IsCompleted && !_kill.IsCancellationRequested;

    public bool IsInRange { get => Radio.IsInRange; set => Radio.IsInRange = value; }

    /// <summary>Starts attending to the sensor. The store's clock says only whether the time is known.</summary>
    public void StartGateway(ISensorListener listener, ILogStore store)
    {
        if (IsGatewayRunning) throw new InvalidOperationException("The gateway is already running.");
        _kill.Dispose();
        var killed = (_kill = new CancellationTokenSource()).Token;
        _gateway = Task.Run(async () =>
        {
            await using var sensors = new LiveSensors(new SteadyClock(_time), Logs, Settings);
            await sensors.RunAsync(setup, Radio.RouteFor, listener, new MortalStore(store, _time, killed), killed);
        });
    }

    public void BreakLinkAfter(long bytes) => Radio.BreakAfter(bytes);

    /// <summary>Kills the gateway once the sensor has sent this much more.</summary>
    public void KillGatewayAfter(long bytes) => Radio.BreakAfter(bytes, () => _ = _kill.CancelAsync());

    /// <summary>As <c>kill -9</c> does: nothing more reaches the sensor or the store.</summary>
    public async Task KillGatewayAsync()
    {
        var wasInRange = IsInRange;
        IsInRange = false;
        await _kill.CancelAsync();
        await _gateway;
        IsInRange = wasInRange;
    }

    /// <summary>Returns when the driver has nothing to do before this many seconds from the start.</summary>
    public Task RunUntilAsync(double untilS) => Task.Run(async () =>
    {
        while (true)
        {
            if (_kill.IsCancellationRequested) await _gateway;
            var alarm = await _time.NextAlarmAsync(_gateway);
            if (alarm is null) await _gateway;
            if (!LiveUntil(Math.Min(alarm?.DueS ?? untilS, untilS), alarm)) continue;
            if (alarm is null || alarm.DueS > untilS) return;
            alarm.Ring();
        }
    });

    public async ValueTask DisposeAsync()
    {
        await KillGatewayAsync();
        _kill.Dispose();
        _samples.Dispose();
    }

    /// <summary>False if something that the device sent woke the driver first.</summary>
    private bool LiveUntil(double untilS, SteppedTime.Alarm? alarm)
    {
        lock (device)
        {
            while ((_hasSampleWaiting = _hasSampleWaiting || _samples.MoveNext()) && _samples.Current.TimeS <= untilS)
            {
                if (alarm?.IsSet == false) return false;
                (_time.NowS, _hasSampleWaiting) = (_samples.Current.TimeS, false);
                device.Offer(_samples.Current);
            }

            if (alarm?.IsSet == false) return false;
            _time.NowS = untilS;
            device.TrueS = _time.NowS;
            return true;
        }
    }

    private sealed class MortalStore(ILogStore store, TimeProvider time, CancellationToken killed) : ILogStore
    {
        public double? UtcNowS => store.UtcNowS is null ? null : (time.GetUtcNow() - DateTimeOffset.UnixEpoch).TotalSeconds;

        public bool IsStreamWanted => store.IsStreamWanted;

        public Task StoreAsync(LogPiece piece, CancellationToken cancel) =>
            killed.IsCancellationRequested ? Task.FromCanceled(killed) : store.StoreAsync(piece, cancel);

        public byte[]? LoadState() => store.LoadState();

        public Task SaveStateAsync(byte[] state, CancellationToken cancel) =>
            killed.IsCancellationRequested ? Task.FromCanceled(killed) : store.SaveStateAsync(state, cancel);
    }
}
